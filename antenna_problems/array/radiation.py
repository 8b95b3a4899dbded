"""Radiated power, for directivity and for the warning of superdirective weights."""

import numpy as np

from antenna_problems.array import geometry
from antenna_problems.array.elements import Isotropic
from antenna_problems.array.pattern import Pattern

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_CYCLES_PER_PANEL = 24  # that 64 Gauss points integrate to rounding error


def mean_power(pattern: Pattern) -> float:
    """The power pattern's mean over the whole sphere. Directivity is the peak's power over this."""
    if isinstance(pattern.element, Isotropic):
        closed_form = isotropic_mean_power(pattern.positions, pattern.weights)
        # Superdirective weights cancel in the closed form until only rounding error is left.
        if closed_form > 1e-9 * np.abs(pattern.weights).sum() ** 2:
            return closed_form
    return _integrated(pattern)


def isotropic_mean_power(positions: np.ndarray, weights: np.ndarray) -> float:
    """Σₘ Σₙ wₘ* wₙ sin(2πd)/(2πd), with d the distance between elements m and n in wavelengths."""
    total = 0.0
    for rows in np.array_split(np.arange(len(weights)), 1 + len(weights) ** 2 // 1_000_000):
        distances = np.sqrt(sum((axis[rows, None] - axis) ** 2 for axis in positions.T))
        total += float(np.real(weights[rows].conj() @ np.sinc(2 * distances) @ weights))
    return total


def _half_turn(aperture: float) -> tuple[np.ndarray, np.ndarray]:
    """Gauss nodes and weights over [0, π], enough for an array of this size."""
    panels = 2 + int(np.pi * aperture / _CYCLES_PER_PANEL)
    nodes = (np.arange(panels)[:, None] + (_NODES + 1) / 2) * np.pi / panels
    return nodes.ravel(), np.tile(_WEIGHTS, panels) * np.pi / (2 * panels)


def _integrated(pattern: Pattern) -> float:
    """Quadrature about the x axis, so that a long line needs few nodes around it.

    The halves above and below the x–y plane are taken apart, since an element's field may end there.
    """
    polar, polar_weights = _half_turn(pattern.aperture)
    around, around_weights = _half_turn(geometry.aperture(pattern.positions[:, 1:]))
    total = 0.0
    for rows in np.array_split(np.arange(len(polar)), 1 + len(polar) * len(around) // 200_000):
        upper = np.roll(geometry.direction(np.degrees(polar[rows, None]), np.degrees(around)), 1, axis=-1)
        power = pattern.power(upper) + pattern.power(upper * [1, 1, -1])
        total += float((polar_weights * np.sin(polar))[rows] @ power @ around_weights)
    return total / (4 * np.pi)
