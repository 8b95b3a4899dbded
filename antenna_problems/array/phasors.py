"""Compiled sums of exp(j2π r·û), for elements that move and directions that are used once."""

import math

import numpy as np

from antenna_problems.array.compiled import kernel

# Taylor series of sin(πt) and cos(πt) in t², highest power first: exact to rounding for |t| ≤ 1/2.
_SIN = tuple((-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(9, -1, -1))
_COS = tuple((-1) ** k * math.pi ** (2 * k) / math.factorial(2 * k) for k in range(10, -1, -1))
_BLOCK = 512  # directions at a time, so that the sums stay in the first-level cache


@kernel
def _phasor(turns: float) -> tuple[float, float]:
    """cos and sin of 2π·turns. Unlike the C library's, this vectorises."""
    t = turns - np.rint(turns)
    square = t * t
    sin, cos = 0.0, 0.0
    for coefficient in _SIN:
        sin = sin * square + coefficient
    for coefficient in _COS:
        cos = cos * square + coefficient
    sin *= t
    return cos * cos - sin * sin, 2.0 * sin * cos


@kernel
def _array_factors(positions: np.ndarray, weights: np.ndarray, axes: np.ndarray, out: np.ndarray) -> None:
    real, imag = np.empty(_BLOCK), np.empty(_BLOCK)
    for design in range(len(weights)):
        for start in range(0, axes.shape[1], _BLOCK):
            stop = start + _BLOCK
            u, v, w = axes[0][start:stop], axes[1][start:stop], axes[2][start:stop]
            for m in range(len(u)):
                real[m] = imag[m] = 0.0
            for n in range(weights.shape[1]):
                a, b = weights[design, n].real, weights[design, n].imag
                if a == 0.0 and b == 0.0:
                    continue
                x, y, z = positions[design, n, 0], positions[design, n, 1], positions[design, n, 2]
                for m in range(len(u)):
                    cos, sin = _phasor(x * u[m] + y * v[m] + z * w[m])
                    real[m] += a * cos - b * sin
                    imag[m] += a * sin + b * cos
            for m in range(len(u)):
                out[design, start + m] = complex(real[m], imag[m])


@kernel
def _phasors(turns: np.ndarray, out: np.ndarray) -> None:
    for i in range(len(turns)):
        out[2 * i], out[2 * i + 1] = _phasor(turns[i])


def _plain(values: np.ndarray, dtype: type) -> np.ndarray:
    """One memory layout for every caller, so that each kernel is compiled once."""
    return np.require(values, dtype, "CW")


def array_factors(positions: np.ndarray, weights: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """Σ wₙ exp(j2π rₙ·û) for (B, N, 3) positions, (B, N) weights and (M, 3) directions, as (B, M)."""
    out = np.empty((len(weights), len(directions)), complex)
    _array_factors(_plain(positions, float), _plain(weights, complex), _plain(directions.T, float), out)
    return out


def phasors(turns: np.ndarray) -> np.ndarray:
    """exp(j2π·turns)."""
    out = np.empty(turns.size, complex)
    _phasors(_plain(turns, float).ravel(), out.view(float))
    return out.reshape(turns.shape)
