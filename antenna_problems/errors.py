"""The error for bad input, and the checks that raise it."""

import difflib
import math
from collections.abc import Iterable
from numbers import Integral, Real


class InputError(ValueError):
    """A user's file, name or parameter is wrong. The message names the cause and the remedy."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest valid ones."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name).lower(), names, n=3, cutoff=0.5)
    hint = f"Did you mean {' or '.join(nearest)}?" if nearest else f"Choose from: {', '.join(names)}."
    return InputError(f"Unknown {kind} {name!r}. {hint}")


def one_of(name: str, value: str, choices: Iterable[str]) -> str:
    known = list(choices)
    if value not in known:
        raise unknown_name(name, value, known)
    return value


def whole_number(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {value!r}.")
    return int(value)


def number(
    name: str, value: object, least: float = -math.inf, most: float = math.inf, *, strict: bool = False
) -> float:
    """`value` as a finite float within the range; `strict` excludes the range's ends."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    result = float(value)
    if not (least < result < most if strict else least <= result <= most):
        above, below = ("above", "below") if strict else ("at least", "at most")
        ends = [f"{word} {end:g}" for word, end in ((above, least), (below, most)) if math.isfinite(end)]
        raise InputError(f"{name} must be {' and '.join(ends)}, not {result:g}.")
    return result


def level_db(name: str, value: object) -> float:
    """A level below the pattern's peak."""
    level = number(name, value)
    if not -200 <= level < 0:
        raise InputError(
            f"{name} is relative to the pattern's peak, so it must be negative (-200 dB at the lowest), "
            f"not {level:g}. Write -30 for 30 dB down."
        )
    return level


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {value!r}.")
    return value
