"""Element patterns interpolated from a table of angles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import NdBSpline, make_interp_spline

from antenna_problems.array import geometry
from antenna_problems.array.elements import Element
from antenna_problems.errors import InputError

MAX_GAP_DEG = 60.0  # between samples; a wider gap counts as missing data
_SLACK_DEG = 1e-6
_WRAPPED = 12  # samples repeated past the seam: a cubic spline forgets its ends by 3.7 times a sample


@dataclass(frozen=True, eq=False)
class _Axis:
    """The sampled values of one angle, rising from the end of their widest gap if they do not close."""

    nodes: np.ndarray
    order: np.ndarray  # of the nodes among the angles given
    closed: bool

    @classmethod
    def of(cls, angles: np.ndarray) -> "_Axis":
        nodes, order = np.unique(np.round((angles + 180) % 360, 9) % 360 - 180, return_index=True)
        gaps = np.diff(nodes, append=nodes[0] + 360)
        widest = int(gaps.argmax())
        # The gap past the last sample closes the circle only if it is a step like the others.
        spans_circle = np.ptp(angles) > 360 - _SLACK_DEG
        closed = gaps[widest] <= MAX_GAP_DEG and (spans_circle or gaps[widest] <= 1.01 * np.sort(gaps)[-2])
        if not closed:
            nodes, order = np.roll(nodes, -widest - 1), np.roll(order, -widest - 1)
            nodes = nodes[0] + (nodes - nodes[0]) % 360
        return cls(nodes, order, bool(closed))

    def wrap(self, angles: np.ndarray) -> np.ndarray:
        start = self.nodes[0] - _SLACK_DEG
        return start + (angles - start) % 360

    def covers(self, angles: np.ndarray) -> np.ndarray:
        if self.closed:
            return np.ones(len(angles), bool)
        wrapped = self.wrap(angles)
        below = np.maximum(np.searchsorted(self.nodes, wrapped + _SLACK_DEG, "right") - 1, 0)
        bridged = np.diff(self.nodes, append=np.inf) <= MAX_GAP_DEG
        return bridged[below] | (wrapped <= self.nodes[below] + _SLACK_DEG)

    def fit(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
        """The knots, coefficients and degree of the spline through values along their first axis."""
        nodes, values = self.nodes, values[self.order]
        if self.closed:
            turns, index = np.divmod(np.arange(-_WRAPPED, len(nodes) + _WRAPPED + 1), len(nodes))
            nodes, values = nodes[index] + 360 * turns, values[index]
        elif len(nodes) == 1:
            nodes, values = nodes[0] + np.arange(2), values[[0, 0]]
        spline = make_interp_spline(nodes, values, k=min(3, len(nodes) - 1))
        return spline.t, spline.c, spline.k

    def describe(self) -> str:
        if self.closed:
            return "all round"
        runs = np.split(self.nodes, np.flatnonzero(np.diff(self.nodes) > MAX_GAP_DEG) + 1)
        return " and ".join(
            f"{run[0]:g}° to {run[-1]:g}°" if len(run) > 1 else f"{run[0]:g}°" for run in runs
        )


class Tabulated(Element):
    """Bicubic splines through a complex field on any grid of θ and φ, even or not.

    `values` is (θ, φ) for a common pattern, or (θ, φ, N) for embedded ones, with the phase referred to
    each element. With `norm`, a further last axis holds components, and the field is their root sum of
    squares. θ may be negative. `spherical` marks a θ or φ component, whose sign differs between the two
    names (θ, φ) and (−θ, φ + 180°) of one direction.

    The field is zero wherever the table does not reach. `polarisation` and `frequency_hz` only say what
    the table holds.
    """

    def __init__(
        self,
        theta_deg: ArrayLike,
        phi_deg: ArrayLike,
        values: ArrayLike,
        *,
        spherical: bool = False,
        norm: bool = False,
        polarisation: str | None = None,
        frequency_hz: float | None = None,
    ) -> None:
        theta, phi = np.ravel(theta_deg).astype(float), np.ravel(phi_deg).astype(float)
        table = np.asarray(values, complex)
        if table.ndim - norm not in (2, 3) or table.shape[:2] != (len(theta), len(phi)) or not table.size:
            raise InputError(f"A pattern needs {len(theta)} × {len(phi)} values (θ × φ), not {table.shape}.")
        if not all(np.isfinite(part).all() for part in (theta, phi, table)):
            raise InputError("A pattern's angles and values must be finite numbers.")
        self.polarisation, self.frequency_hz = polarisation, frequency_hz
        self._count = table.shape[2] if table.ndim - norm == 3 else None
        self._norm, self._sign = norm, -1.0 if spherical else 1.0
        phi, table = _with_closing_plane(theta, phi, table, self._sign)
        self._theta, self._phi = _Axis.of(theta), _Axis.of(phi)
        theta_knots, table, theta_degree = self._theta.fit(table)
        phi_knots, table, phi_degree = self._phi.fit(table.swapaxes(0, 1))
        self._spline = (theta_knots, phi_knots), table.swapaxes(0, 1).copy(), (theta_degree, phi_degree)

        probes = geometry.direction(np.arange(0.25, 180, 0.5)[:, None], np.arange(0.5, 360, 3))
        known = self._locate(probes.reshape(-1, 3))[1].reshape(2, -1) != 0
        self._over_ground = bool(known[0].all() and not known[1].any())
        self._full_sphere = self._over_ground or bool(known.all())

    @property
    def count(self) -> int | None:
        return self._count

    @property
    def full_sphere(self) -> bool:
        """True also for exactly the upper hemisphere, which is taken to lie over a ground plane."""
        return self._full_sphere

    @property
    def coverage(self) -> str:
        """The angles that the table holds, for a message."""
        return f"θ {self._theta.describe()}, φ {self._phi.describe()}"

    def covers(self, directions: np.ndarray) -> np.ndarray:
        return (self._locate(directions)[1] != 0) | (self._over_ground & (directions[:, 2] < 0))

    def field(self, directions: np.ndarray) -> np.ndarray:
        points, sign = self._locate(directions)
        field = NdBSpline(*self._spline)(points)
        field *= sign.reshape(-1, *[1] * (field.ndim - 1))
        return np.linalg.norm(field, axis=-1) if self._norm else field

    def _locate(self, directions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each direction's (θ, φ) in the table, and the sign of the field there: 0 if it is not covered."""
        theta, phi = geometry.angles(directions)
        direct = self._theta.covers(theta) & self._phi.covers(phi)
        mirrored = ~direct & self._theta.covers(-theta) & self._phi.covers(phi + 180)
        # A pole lies on every plane, whichever φ it was given.
        pole = ~direct & ~mirrored & (np.minimum(theta, 180 - theta) < _SLACK_DEG) & self._theta.covers(theta)
        theta = self._theta.wrap(np.where(mirrored, -theta, theta))
        phi = np.where(pole, self._phi.nodes[0], self._phi.wrap(phi + 180 * mirrored))
        return np.column_stack([theta, phi]), (direct | pole) + self._sign * mirrored


def _with_closing_plane(
    theta: np.ndarray, phi: np.ndarray, table: np.ndarray, sign: float
) -> tuple[np.ndarray, np.ndarray]:
    """Add the plane φ + 180° to a scan over signed θ that stops one step short of it, as φ = 0…175° does."""
    if not 0 < 180 - np.ptp(phi) <= min(1.01 * np.diff(np.sort(phi)).max(initial=0), MAX_GAP_DEG):
        return phi, table
    apart = np.abs((theta[:, None] + theta + 180) % 360 - 180)
    if apart.min(axis=1).max() > _SLACK_DEG:
        return phi, table
    plane = sign * table[apart.argmin(axis=1), phi.argmin()]
    return np.append(phi, phi.min() + 180), np.concatenate([table, plane[:, None]], axis=1)
