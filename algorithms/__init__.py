"""Optimisation algorithms for pymoo. Each class is imported when it is first used."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from algorithms.registry import ALGORITHMS, algorithm_parameters, get_algorithm

if TYPE_CHECKING:
    from algorithms.base import ArrayAlgorithm
    from algorithms.baselines.bee_colony import ABC
    from algorithms.nrabc import NrABC
    from algorithms.termination import TargetTermination

__all__ = [
    "ABC",
    "ALGORITHMS",
    "ArrayAlgorithm",
    "NrABC",
    "TargetTermination",
    "algorithm_parameters",
    "get_algorithm",
]

_TARGETS = [
    "algorithms.base:ArrayAlgorithm",
    "algorithms.termination:TargetTermination",
    *(entry.target for entry in ALGORITHMS.values() if entry.group != "pymoo"),
]
_MODULES = {name: module for module, name in (target.split(":") for target in _TARGETS)}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return sorted({*__all__, *_MODULES})
