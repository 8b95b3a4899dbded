"""Where a pattern is judged: along a cut, or over the upper hemisphere."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from antenna_problems.array import geometry
from antenna_problems.errors import InputError, one_of

_MAX_APERTURE = {"cut": 5_000.0, "hemisphere": 200.0}  # wavelengths


@dataclass(frozen=True)
class Cut:
    """A great circle: the direction at angle a is cos(a)·origin + sin(a)·across.

    A cut that wraps runs over [−180°, 180°); one that does not, over [−90°, 90°].
    """

    name: str
    origin: tuple[float, ...]
    across: tuple[float, ...]
    wraps: bool = False

    @property
    def end_deg(self) -> float:
        return 180.0 if self.wraps else 90.0

    def directions(self, angle_deg: ArrayLike) -> np.ndarray:
        angle = np.radians(angle_deg)[..., None]
        return np.cos(angle) * self.origin + np.sin(angle) * self.across

    def angle_deg(self, directions: np.ndarray) -> np.ndarray:
        return np.degrees(np.arctan2(directions @ self.across, directions @ self.origin))


@dataclass(frozen=True)
class Hemisphere:
    """Every direction with z ≥ 0."""

    name: str = "hemisphere"


View = Cut | Hemisphere

THETA = Cut("theta", (0.0, 0.0, 1.0), (1.0, 0.0, 0.0))
AZIMUTH = Cut("azimuth", (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), wraps=True)
HEMISPHERE = Hemisphere()
VIEWS: dict[str, View] = {view.name: view for view in (THETA, AZIMUTH, HEMISPHERE)}


def get_view(name: str) -> View:
    return VIEWS[one_of("cut", name, VIEWS)]


def natural_view(positions: np.ndarray, weights: np.ndarray) -> View:
    """θ for a line on x; azimuth for an array in x–y whose phases aim at the horizon; else the hemisphere."""
    extent = np.ptp(positions, axis=0)
    if extent[1:].max() < 1e-9:
        return THETA
    if extent[2] < 1e-9:
        from antenna_problems.array.phasors import array_factors

        count = int(min(720 + 50 * geometry.aperture(positions), 20_000))
        horizon = AZIMUTH.directions(np.linspace(-180, 180, count, endpoint=False))
        fields = np.abs(array_factors(positions[None], weights[None], horizon))
        if fields.max() > 0.995 * np.abs(weights).sum() > abs(weights.sum()):
            return AZIMUTH
    return HEMISPHERE


def check_aperture(view: View, aperture: float) -> None:
    kind = "cut" if isinstance(view, Cut) else "hemisphere"
    if aperture > _MAX_APERTURE[kind]:
        raise InputError(
            f"The array is {aperture:,.0f} wavelengths across; the limit over a {kind} is "
            f"{_MAX_APERTURE[kind]:,.0f}. Check the unit of the positions."
        )


def principal_cuts(peak: np.ndarray) -> tuple[Cut, Cut]:
    """The plane through the zenith and the peak, and the one across it through the peak."""
    theta, phi = map(float, geometry.angles(peak))
    phi = phi if theta > 0.005 else 0.0
    scan = Cut("scan plane", THETA.origin, tuple(geometry.direction(90, phi)))
    return scan, Cut("cross plane", tuple(peak), tuple(geometry.direction(90, phi + 90)))
