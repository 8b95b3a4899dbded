"""Checks of the parameters that several cases share."""

from typing import Any

from antenna_problems.array import views
from antenna_problems.errors import InputError, number, whole_number

MAX_CASE_ELEMENTS = 2_048


def arguments(scope: dict[str, Any]) -> dict[str, Any]:
    """A constructor's arguments, from its `locals()` on entry."""
    return {key: value for key, value in scope.items() if key not in ("self", "__class__")}


def check_line(elements: int, spacing: float, name: str = "elements") -> None:
    whole_number(name, elements, 2, MAX_CASE_ELEMENTS)
    number("spacing", spacing, 0, 10, strict=True)
    views.check_aperture(views.THETA, elements * spacing)


def interval(name: str, value: Any, least: float, most: float) -> tuple[float, float]:
    """A pair of rising numbers within the range."""
    try:
        start, end = value
    except (TypeError, ValueError):
        raise InputError(f"{name} must be two numbers, the lower first, not {value!r}.") from None
    start, end = number(name, start, least, most), number(name, end, least, most)
    if start >= end:
        raise InputError(f"{name} must be two different numbers, the lower first, not {value!r}.")
    return start, end
