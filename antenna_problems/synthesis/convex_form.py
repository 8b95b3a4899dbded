"""A mask as a cone programme: the lowest goal level for a unit beam, on the angles that have mattered."""

from dataclasses import dataclass

import numpy as np

from algorithms.capabilities import Bound, Cones, ConicProgram
from antenna_problems.array.masks import Mask, Region
from antenna_problems.array.metrics import scan
from antenna_problems.array.views import Cut
from antenna_problems.synthesis.grid import Grid
from antenna_problems.synthesis.problem import ArrayProblem
from antenna_problems.synthesis.symmetry import distinct_rows
from antenna_problems.synthesis.weight_space import WeightSpace

MAX_UNKNOWNS = 1_100
_INSIDE = 10 ** (-0.004 / 20)  # requirements are aimed this far inside, and may be missed by as much
_LOWEST_GOAL = 1e-6  # −120 dB: lower is rounding error, not design
_HIGHEST_GOAL = 0.99
_HIGHEST_PEAK = 2**0.5  # over the beam's direction; higher is no longer the same beam
_LEAST_EFFICIENCY = 1e-6  # keeps a superdirective optimum finite
_GOAL, _EFFICIENCY = "sidelobes under the peak", "efficiency"


def convex_form(problem: ArrayProblem, at: np.ndarray | None, rounded: bool) -> "MinimaxForm | None":
    controls = problem.controls
    unsettled = at is None and (controls.layout.moves or controls.keep is not None)
    if not controls.amplitude or unsettled or (rounded and controls.amplitude_step_db):
        return None
    if controls.layout.moves and not rounded:
        return None
    form = MinimaxForm(problem, problem.mask, at=at, hold_phases=rounded and bool(controls.phase_bits))
    return form if form.space.size <= MAX_UNKNOWNS else None


@dataclass
class _Rows:
    """The field over its level, for one region at one frequency. A real field has a row for each sign."""

    region: Region
    channel: int
    matrix: np.ndarray


class MinimaxForm:
    """z is the weights' coefficients, the least amplitude, a slack for each requirement if relaxed, and t.

    A pencil beam has unit gain in its direction. A shaped beam stays under 1 everywhere instead. What is not
    convex (a floor or a least amplitude on a complex value, a band's several peaks) is linearised at the
    last solution, and then nothing is proven. At `crossed` directions the field must have changed sign.
    """

    def __init__(
        self,
        problem: ArrayProblem,
        mask: Mask,
        *,
        at: np.ndarray | None = None,
        hold_phases: bool = False,
        crossed: np.ndarray | None = None,
    ) -> None:
        self._problem, self._mask, self._held, self._crossed = problem, mask, at is not None, crossed
        self.space = WeightSpace(problem, mask, problem.starting_point() if at is None else at, hold_phases)
        self._gain = self.space.rows(np.array([mask.beam]))[0]
        if self.space.only_amplitudes and not self.space.real_field:
            self._gain = self._gain * np.exp(-1j * np.angle(self._gain.sum()))
        least, most = problem.controls.amplitude or (0.0, 1.0)
        self._dynamic_range = most / least if least else None
        self._efficiency = mask.limit_on("aperture_efficiency")
        required = [region.name for region in mask.having("max", "null", "min")]
        self._given = dict.fromkeys([*required, *([_EFFICIENCY] if self._efficiency else [])], 1.0)
        self._plain_goal = all(region.from_db == 0 for region in mask.having("goal"))
        if self._given and self._plain_goal:
            self._given[_GOAL] = 1.0
        self._peaks = np.ones(len(problem.channels))
        self._last: np.ndarray | None = None
        self._rows: list[_Rows] = []

    def _first_rows(self) -> list[_Rows]:
        widest = self.space.positions * max(scale for scale, _ in self._problem.channels)
        grid = Grid(self._mask, widest, density=3 if isinstance(self._mask.view, Cut) else 2)
        directions = (grid.with_main_lobe() if self._mask.shaped else grid).directions
        found = []
        for samples in grid.samples + grid.main:
            for channel in range(len(self._peaks)):
                rows = self.space.rows(directions[samples.rows], channel) / np.sqrt(samples.levels)[:, None]
                rows = rows[distinct_rows(rows)]
                both_signs = self.space.real_field and samples.region.role != "min"
                found.append(_Rows(samples.region, channel, np.vstack([rows, -rows]) if both_signs else rows))
        return found

    def program(self, relaxed: bool) -> ConicProgram:
        self._rows = self._rows or self._first_rows()
        size = self.space.size
        first_slack = size + bool(self._dynamic_range)
        columns = first_slack + len(self._given) * relaxed + 1
        unit, cones = np.eye(columns), []

        def widen(rows: np.ndarray) -> np.ndarray:
            return np.pad(rows, ((0, 0), (0, columns - size)))

        def allowance(name: str) -> tuple[np.ndarray, float]:
            """By what factor a requirement gives way, as a row and an offset."""
            if relaxed and name in self._given:
                return unit[first_slack + list(self._given).index(name)], 0.0
            return 0 * unit[0], self._given.get(name, 1.0)

        def at_least_zero(rows: np.ndarray, offset: float = 0.0) -> None:
            cones.append(Cones(rows[:, None], np.full((len(rows), 1), offset)))

        def within(rows: np.ndarray, top: np.ndarray, offset: float) -> None:
            """|rows·z| ≤ top·z + offset."""
            if np.isrealobj(rows):
                at_least_zero(top - widen(rows), offset)
            else:
                matrix = np.stack([np.tile(top, (len(rows), 1)), widen(rows.real), widen(rows.imag)], axis=1)
                cones.append(Cones(matrix, np.tile([offset, 0, 0], (len(rows), 1))))

        for each in self._rows:
            region, rows = each.region, each.matrix
            top, offset = allowance(region.name)
            if region.role == "min":
                at_least_zero(widen(self._aligned(rows)) * _INSIDE + top, offset - 2)
            elif region.name == "peak":
                within(rows, top, offset)
            elif region.role != "goal":
                within(rows / (self._peaks[each.channel] * _INSIDE), top, offset)
            elif not relaxed:
                within(rows / self._peaks[each.channel], unit[-1], 0.0)
            elif _GOAL in self._given:
                within(rows / (self._peaks[each.channel] * _HIGHEST_GOAL), *allowance(_GOAL))

        if relaxed:
            slacks = unit[first_slack:-1]
            # The sum lets few requirements give way, and a peak outside the main lobe is the last resort.
            price = np.array([1e3 if name == _GOAL else 1.0 for name in self._given])
            at_least_zero(slacks, -1.0)
            at_least_zero((unit[-1] - price @ slacks)[None], price.sum() - 1)
        else:
            at_least_zero(unit[-1:], -_LOWEST_GOAL)
            if _GOAL in self._given:
                at_least_zero(-unit[-1:], _HIGHEST_GOAL * self._given[_GOAL])
        for outer, inner in map(self.space.rows, self._mask.pointing_pairs()):
            at_least_zero(widen(self._aligned(inner[None]) - self._aligned(outer[None])) * 1e5)
        if self._crossed is not None:
            at_least_zero(-widen(self.space.rows(self._crossed)))

        scale = self._problem.controls.elements  # amplitudes are about 1/N
        if self._dynamic_range and self.space.only_amplitudes:
            at_least_zero(scale * (unit[:size] - unit[size]))
            at_least_zero(scale * (self._dynamic_range * unit[size] - unit[:size]))
        elif self._dynamic_range:
            weights = self.space.element_rows()
            at_least_zero(scale * (widen(self._aligned(weights)) - unit[size]))
            within(scale * weights, scale * self._dynamic_range * unit[size], 0.0)
        elif self.space.only_amplitudes:
            at_least_zero(scale * unit[:size])
        if self._efficiency or not self.space.only_amplitudes:
            norms = self.space.column_norms() * np.sqrt(scale * (self._efficiency or _LEAST_EFFICIENCY))
            top, offset = allowance(_EFFICIENCY)
            if self._efficiency:
                top, offset = top + widen(self._aligned(self._gain[None]))[0] * _INSIDE, offset - 1
            cones.append(
                Cones(np.vstack([top, norms[:, None] * unit[:size]])[None], offset * np.eye(1, size + 1))
            )

        equalities = self._equalities()
        return ConicProgram(widen(equalities), np.eye(1, len(equalities))[0], _merged(cones))

    def _aligned(self, rows: np.ndarray) -> np.ndarray:
        """Rows for the part of a value along its last phase: never more than its magnitude."""
        if self._last is None or np.isrealobj(rows):
            return rows.real
        return (rows.T * np.exp(-1j * np.angle(rows @ self._last[: self.space.size]))).T.real

    def _equalities(self) -> np.ndarray:
        """Unit gain; and where phases are free, zero phase."""
        if self._mask.shaped:
            return np.zeros((0, self.space.size))
        fixes_phase = not self.space.only_amplitudes and np.abs(self._gain.imag).max() > 1e-10
        return np.array([self._gain.real, self._gain.imag][: 1 + fixes_phase])

    def give_way(self, z: np.ndarray) -> str | None:
        slacks = z[len(z) - 1 - len(self._given) : -1]
        needed = {name: slack for name, slack in zip(self._given, slacks, strict=True) if slack > 1.0001}
        if not needed:
            return None
        # A little more than is needed, so that the goal still has a say.
        self._given = {
            name: 1 + (needed.get(name, 1.0) - 1) * 1.005 + 0.002 * (name in needed) for name in self._given
        }
        floors = {region.name for region in self._mask.having("min")}
        factors = {
            name: 1 / max(2 - slack, 1e-6) if name in floors else slack for name, slack in needed.items()
        }
        gave = "; ".join(f"{name}, by {20 * np.log10(factor):.2f} dB" for name, factor in factors.items())
        verdict = "No design can meet" if self._proves else "The convex solve could not meet"
        return f"{verdict} all the requirements. The closest gives way on: {gave}."

    def tighten(self, z: np.ndarray) -> bool:
        coefficients, level = z[: self.space.size], z[-1]
        on_cut = isinstance(self._mask.view, Cut)
        scans = [
            scan(each, self._mask.view, np.array(self._mask.beam))
            for each in self.space.patterns(coefficients)
        ]
        changed = False
        for each in self._rows:
            region, scanned = each.region, scans[each.channel]
            directions, ratios = scanned.extremes(region)
            given, peak = self._given.get(region.name, 1.0), self._peaks[each.channel]
            if region.role == "min":
                broken = np.sqrt(ratios) < (2 - given) * _INSIDE**-0.5
            elif region.role == "goal":
                broken = np.sqrt(ratios) > level * peak * (1.0003 if on_cut else 1.002)
            else:
                broken = np.sqrt(ratios) > (_INSIDE**-0.5 if region.name == "peak" else given * peak)
            if broken.any():
                directions, changed = directions[broken], True
                levels = region.power(region.angle_deg(self._mask.view, directions))
                rows = self.space.rows(directions, each.channel) / np.sqrt(levels)[:, None]
                if self.space.real_field and region.role != "min":
                    rows *= np.sign(rows @ coefficients)[:, None]
                each.matrix = np.vstack([each.matrix, rows[distinct_rows(rows)]])
        # Levels are relative to the peak, so the next programme takes them relative to this solution's.
        peaks = np.sqrt([scanned.peak_power for scanned in scans])
        peaks = np.clip(peaks, 0.05, 1.0 if self._mask.shaped else _HIGHEST_PEAK)
        changed |= not np.allclose(peaks, self._peaks, rtol=2e-4)
        self._peaks = peaks
        if self._linearised:
            changed |= self._last is None or abs(level / self._last[-1] - 1) > 1e-3
        self._last = z
        return changed

    @property
    def _linearised(self) -> bool:
        complex_weights = not self.space.only_amplitudes
        turns = (self._mask.shaped or self._mask.pointing_pairs()) and not self.space.real_field
        return bool(turns or (self._dynamic_range and complex_weights))

    @property
    def _proves(self) -> bool:
        """Whether the programme covers every design that the problem allows."""
        skew_gain = self.space.only_amplitudes and np.abs(self._gain.imag).max() > 1e-9
        partial = self._held or self._mask.shaped or self._problem.band or self.space.only_signs
        return not (partial or skew_gain or self._linearised)

    def to_x(self, z: np.ndarray) -> np.ndarray:
        return self.space.to_x(z[: self.space.size])

    def bound(self, value: float) -> Bound | None:
        if not self._proves or value < 2 * _LOWEST_GOAL or any(each > 1 for each in self._given.values()):
            return None
        controls = self._problem.controls
        free = "amplitudes" if self.space.only_amplitudes else "complex weights"
        words = [("symmetric " if controls.symmetric else "") + free + " on these elements"]
        if controls.quantised:
            words.append("even without quantisation")
        if self._crossed is not None:
            words.append("with the pattern through zero by the width's cap")
        if self._given:
            words.append("meeting the other requirements")
        if not self.space.only_amplitudes:
            words.append("with an aperture efficiency of 1e-6 or more")
        if reach := self._mask.limit_on("pointing_error_deg"):
            words.append(f"with the peak within {reach:g}° of the beam's direction")
        else:
            loss = max(20 * np.log10(self._peaks[0]), 0)
            words.append(f"with the beam's direction within {loss:.2f} dB of the peak")
        level = 20 * float(np.log10(value))
        return Bound(
            level, f"No {', '.join(words)}, bring the {self._problem.level_name} below {level:.2f} dB."
        )


def _merged(cones: list[Cones]) -> list[Cones]:
    """One group for each size of cone."""
    sizes = sorted({each.offset.shape[1] for each in cones if len(each.offset)})
    groups = [[each for each in cones if each.offset.shape[1] == size] for size in sizes]
    return [Cones(*(np.concatenate(parts) for parts in zip(*group, strict=True))) for group in groups]
