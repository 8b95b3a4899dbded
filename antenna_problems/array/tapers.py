"""Amplitude tapers, from scipy's windows, scaled to a largest amplitude of 1."""

import warnings

import numpy as np

from antenna_problems.errors import level_db, whole_number


def chebyshev(elements: int, sll_db: float) -> np.ndarray:
    """Dolph-Chebyshev amplitudes: every sidelobe at `sll_db` (negative) for half-wave spacing."""
    from scipy.signal.windows import chebwin

    with warnings.catch_warnings():
        # scipy warns of the noise bandwidth in spectral analysis, which is no concern of an array.
        warnings.filterwarnings("ignore", "This window is not suitable")
        return chebwin(elements, at=-level_db("sll_db", sll_db))


def taylor(elements: int, sll_db: float, nbar: int = 6) -> np.ndarray:
    """Taylor amplitudes: `nbar` − 1 sidelobes near `sll_db` (negative), and the rest falling away."""
    from scipy.signal.windows import taylor as window

    # scipy wants the level as a positive number, and gives NaN for a negative one.
    taper = window(elements, whole_number("nbar", nbar, 1, 100), -level_db("sll_db", sll_db), norm=False)
    return taper / taper.max()


def chebyshev_level_db(elements: int, fnbw_deg: float, spacing: float = 0.5) -> float:
    """The sidelobe level of the broadside Dolph-Chebyshev array with this first-null width."""
    order = elements - 1
    x0 = np.cos(np.pi / (2 * order)) / np.cos(np.pi * spacing * np.sin(np.radians(fnbw_deg / 2)))
    if x0 <= 1:
        return 0.0
    exponent = order * np.arccosh(x0)
    return float(-20 / np.log(10) * (np.logaddexp(exponent, -exponent) - np.log(2)))
