"""Compiled measurements of sampled patterns, for the objectives that depend on where the main lobe ends.

Places are in samples, and values are powers. These follow the verified metrics' definitions.
"""

import numpy as np

from antenna_problems.array.compiled import kernel

_NO_SIDELOBE = 1e-20


@kernel
def _vertex(power: np.ndarray, at: int) -> tuple[float, float]:
    """The place and value of the extremum beside a sample. The pattern is mirrored at its ends."""
    if at == 0 or at == len(power) - 1:
        return float(at), power[at]
    slope, bend = power[at + 1] - power[at - 1], 2 * power[at] - power[at - 1] - power[at + 1]
    offset = min(max(0.5 * slope / bend, -1.0), 1.0) if bend != 0 else 0.0
    return at + offset, max(power[at] + 0.25 * slope * offset, 0.0)


@kernel
def _minimum(power: np.ndarray, at: int) -> float:
    """The place of the minimum beside a sample, on the quartic through five: a null is too skew for three."""
    offset = _vertex(power, at)[0] - at
    if 1 < at < len(power) - 2:
        odd, far_odd = power[at + 1] - power[at - 1], power[at + 2] - power[at - 2]
        even = power[at + 1] + power[at - 1] - 2 * power[at]
        far_even = power[at + 2] + power[at - 2] - 2 * power[at]
        first, second = (8 * odd - far_odd) / 12, (16 * even - far_even) / 12
        third, fourth = far_odd / 2 - odd, far_even - 4 * even
        for _ in range(3):
            slope = first + offset * (second + offset * (third / 2 + offset * fourth / 6))
            bend = second + offset * (third + offset * fourth / 2)
            if bend > 0:
                offset = min(max(offset - slope / bend, -1.0), 1.0)
    return at + offset


@kernel
def _highest(power: np.ndarray, start: int, stop: int) -> tuple[int, float]:
    """The sample nearest the highest point of power[start:stop], and that point's value."""
    where, best = start, 0.0
    for at in range(start, stop):
        value = power[at]
        if value > 0.8 * best:
            if 0 < at < len(power) - 1 and power[at - 1] < value >= power[at + 1]:
                value = _vertex(power, at)[1]
            if value > best:
                where, best = at, value
    return where, best


@kernel
def _falls_to(power: np.ndarray, start: int, step: int, level: float) -> float:
    """Where the pattern first falls to `level`, going from `start` by `step`; −1 if it never does."""
    at = start + step
    while 0 <= at < len(power):
        if power[at] <= level:
            before, after = np.sqrt(power[at - step]), np.sqrt(power[at])
            return at - step * (np.sqrt(level) - after) / max(before - after, 1e-300)
        if 0 < at < len(power) - 1 and power[at - step] > power[at] <= power[at + step]:
            place, depth = _vertex(power, at)  # a deep null can pass the level between two samples
            if depth <= level:
                return place
        at += step
    return -1.0


@kernel
def _main_lobe_end(power: np.ndarray, half_power: float, step: int) -> tuple[int, float]:
    """Past the half-power place: the first sample that may be a minimum, and the first sure minimum.

    A shoulder that is almost level may hide a minimum between samples. Counting it for the sidelobe level
    but not for the width leaves an optimiser nothing to gain from the doubt.
    """
    at = int(np.ceil(half_power)) if step > 0 else int(half_power)
    doubtful = -1
    while 0 < at < len(power) - 1 and power[at + step] <= power[at]:
        if doubtful < 0 and 1 < at < len(power) - 2:
            before, drop = power[at - step] - power[at], power[at] - power[at + step]
            after = power[at + step] - power[at + 2 * step]
            if before > drop <= after and drop < (before + after - 2 * drop) / 4:
                doubtful = at
        at += step
    return (at if doubtful < 0 else doubtful), _minimum(power, at)


@kernel
def pencil_lobes(power: np.ndarray, wraps: bool, out: np.ndarray) -> None:
    """Sidelobe level over the peak, and the first nulls' distances from it, of beams at sample 0.

    The samples run once round to the beam again if the cut wraps; else they cover half of an even pattern.
    """
    last = power.shape[1] - 1
    for design in range(len(power)):
        samples = power[design]
        half = _falls_to(samples, 0, 1, samples[0] / 2) if samples[0] > 0 else -1.0
        if half < 0:  # no beam at all
            out[design, 0] = 1.0
            out[design, 1] = out[design, 2] = last / 2 if wraps else last
            continue
        start, right = _main_lobe_end(samples, half, 1)
        stop, left = last, last - right
        if wraps:
            stop, left = _main_lobe_end(samples, _falls_to(samples, last, -1, samples[0] / 2), -1)
        level = _highest(samples, start, stop + 1)[1] / samples[0] if start < stop else 0.0
        out[design, 0], out[design, 1], out[design, 2] = max(level, _NO_SIDELOBE), right, last - left


@kernel
def _even_width(power: np.ndarray, peak_at: int, level: float) -> float:
    """The width, at a level, of the lobe around a sample. It may join its mirror image at either end."""
    last = len(power) - 1
    right, left = _falls_to(power, peak_at, 1, level), _falls_to(power, peak_at, -1, level)
    if left < 0:
        return 2 * (last if right < 0 else right)
    return 2 * (last - left) if right < 0 else right - left


@kernel
def shaped_lobes(power: np.ndarray, level: float, flat: float, out: np.ndarray) -> None:
    """Sidelobe level, half-power width, width at `level`, and the lowest level up to the place `flat`.

    The samples cover half of an even pattern, whose peak may lie anywhere.
    """
    last = power.shape[1] - 1
    for design in range(len(power)):
        samples = power[design]
        peak_at, peak = _highest(samples, 0, last + 1)
        if peak < 1e-280:
            out[design, 0], out[design, 1], out[design, 2], out[design, 3] = 1.0, 2 * last, 2 * last, 1.0
            continue
        half = _falls_to(samples, peak_at, 1, peak / 2)
        if _falls_to(samples, peak_at, -1, peak / 2) >= 0:  # twin beams: each is the other's sidelobe
            sidelobe = peak
        else:
            start = last if half < 0 else _main_lobe_end(samples, half, 1)[0]
            sidelobe = _highest(samples, start, last + 1)[1] if start < last else 0.0
        edge = int(flat)
        lowest = samples[edge] + (flat - edge) * (samples[edge + 1] - samples[edge])
        for at in range(edge + 1):
            lowest = min(lowest, samples[at])
        out[design, 0] = max(sidelobe / peak, _NO_SIDELOBE)
        out[design, 1] = _even_width(samples, peak_at, peak / 2)
        out[design, 2] = _even_width(samples, peak_at, peak * level)
        out[design, 3] = max(lowest / peak, _NO_SIDELOBE)
