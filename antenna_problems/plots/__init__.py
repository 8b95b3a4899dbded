"""Figures. They are plain matplotlib `Figure`s that pyplot does not know of: save one with `savefig`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from antenna_problems.plots.design import design_figure

__all__ = ["design_figure"]

_HOMES = {"design_figure": "design"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
