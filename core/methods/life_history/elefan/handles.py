"""Dragging the curve: its final size, its start in the year, and how fast it rises."""

from functools import partial

import numpy as np

from crabwise.core.analysis.figure import Handle
from crabwise.core.life_history.elefan import Curve
from crabwise.core.life_history.growth import growing_time
from crabwise.core.methods.life_history.elefan.fits import Record, to_days, to_years

# The shares of L∞ at which the curve is held to slide it, and to steepen it.
_SLID_AT, _STEEPENED_AT = 0.3, 0.7


def _tidy(curve: Curve) -> tuple[float, ...]:
    numbers = tuple(float(f"{own:.4g}") for own in curve)
    return numbers if curve.amplitude else numbers[:3]


def _slide(curve: Curve, time: float, size: float, place: tuple[float, float]) -> tuple[float, ...]:
    """Along the year, until the cohort that had this size at this time passes through the place."""
    to_grow = 1 - np.clip(np.divide([size, place[1]], curve.l_infinity), 0, 0.99)
    older = float(np.log(to_grow[0] / to_grow[1])) / curve.k
    shift = float(to_years(np.array([place[0]]))[0]) - time - older
    return _tidy(curve._replace(anchor=(curve.anchor + shift) % 1))


def _steepen(curve: Curve, start: float, place: tuple[float, float]) -> tuple[float, ...]:
    """The K at which the cohort that began at `start` passes through this place."""
    age = np.maximum(to_years(np.array([place[0]])) - start, 0.02)
    time = growing_time(age, curve.anchor, curve.amplitude, curve.phase)[0]
    k = -np.log1p(-np.clip(place[1] / curve.l_infinity, 0.01, 0.99)) / max(time, 1e-3)
    return _tidy(curve._replace(k=float(np.clip(k, 0.02, 10))))


def _stretch(curve: Curve, size: float) -> tuple[float, ...]:
    return _tidy(curve._replace(l_infinity=max(size, curve.l_infinity / 10)))


def curve_handles(record: Record, curve: Curve) -> tuple[Handle, ...]:
    """Each point is on the cohort that reaches its size nearest the middle of the record."""
    middle = (record.samples.times[0] + record.samples.times[-1]) / 2
    handles = [Handle("curve", y=curve.l_infinity, convert=partial(_stretch, curve))]
    for share in (_SLID_AT, _STEEPENED_AT):
        age = float(-np.log1p(-share) / curve.k)
        start = round(middle - age - curve.anchor) + curve.anchor
        x, y = to_days(np.array([start + age]))[0], curve.length_at(np.array([age]))[0]
        convert = (
            partial(_slide, curve, start + age, float(y))
            if share == _SLID_AT
            else partial(_steepen, curve, start)
        )
        handles.append(Handle("curve", float(x), float(y), convert=convert))
    return tuple(handles)
