"""The numba settings that every kernel of the array model shares."""

from collections.abc import Callable
from typing import Any

import numba

# Everything but "no NaNs" and "no infinities": sums may be reordered, so that loops vectorise.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and keep the result on disk wherever a folder can be written."""
    options = {"fastmath": _FAST_MATH, "error_model": "numpy", "nogil": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither the installation nor the user's cache is writable
        return numba.njit(**options)(function)
