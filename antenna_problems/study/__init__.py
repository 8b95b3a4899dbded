"""Runs, comparisons, Pareto fronts and the reproduction of the papers."""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from antenna_problems.study.compare import compare
    from antenna_problems.study.pareto import pareto
    from antenna_problems.study.reproduce import reproduce
    from antenna_problems.study.run import run

__all__ = ["compare", "pareto", "reproduce", "run"]


class _Package(ModuleType):
    """Each function is imported on first use, from the module of the same name."""

    def __getattr__(self, name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{name}"), name)

    def __setattr__(self, name: str, value: Any) -> None:
        # Importing a module binds its name here, which would hide the function.
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *__all__]


sys.modules[__name__].__class__ = _Package
