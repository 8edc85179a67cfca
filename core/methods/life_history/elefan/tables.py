"""The values and tables of `elefan`."""

from typing import Any

import numpy as np

from crabwise.core.analysis.species import ConstantFit, ResultCell
from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.life_history.elefan import growth_errors
from crabwise.core.methods.life_history.elefan.fits import Growth

L_INFINITY = Field("l_infinity", "Final size L∞", unit="mm")
K = Field("k", "Growth rate K", unit="per year")
PHI_PRIME = Field("phi_prime", "φ′", "measure", help="log₁₀K + 2·log₁₀L∞, with L∞ in mm.")
_SCORE = Field("score", "Score", "share", help="1 if the curve passed through every peak.")
_SEASONS = (
    Field("anchor", "Anchor", "share", help="The time of year at size 0, as a share of the year."),
    Field("amplitude", "C", "share", help="1 if growth stops once a year.", optional=True),
    Field("phase", "ts", "share", help="The time of the fastest growth.", optional=True),
)
VALUES = (
    *(part for field in (L_INFINITY, K, PHI_PRIME) for part in with_interval(field)),
    *_SEASONS,
    _SCORE,
    Field("asp", "Available sum of peaks", "measure"),
    Field("progression_p", "Random dates do as well, p", "p"),
    Field("class_width", "Size classes", "exact", "mm"),
    Field("l_infinity_se", "Error of L∞ to carry on", unit="mm"),
    Field("k_se", "Error of K to carry on", unit="per year"),
    Field("growth_correlation", "Their correlation", "score"),
)
CURVE = TableSpec(
    "curve",
    "The curve",
    VALUES[:13],
    key=(),
    caption="The growth curve from length frequencies.",
    report_fields=("l_infinity", "k", "phi_prime", "anchor", "amplitude", "phase", "score"),
)
WINDOWS = TableSpec(
    "windows",
    "With other windows",
    (Field("window", "Window", "exact"), L_INFINITY, K, PHI_PRIME, *_SEASONS, _SCORE),
    key=("window",),
    caption="The best curve with the chosen window and its neighbours.",
    report_fields=("window", "l_infinity", "k", "phi_prime", "score"),
)
AGES = TableSpec(
    "ages",
    "Size at age",
    (Field("age", "Years from size 0", "exact"), Field("length", "Size", unit="mm")),
    key=("age",),
    caption="Size at each age, on the fitted curve.",
)
SAMPLES = TableSpec(
    "samples",
    "Samples",
    (
        Field("date", "Date", "date"),
        Field("n", "Animals", "exact"),
        Field("peaks", "Peaks", "exact"),
    ),
    key=("date",),
    caption="The samples, and the peaks in each.",
)
_CONSTANTS = {"growth_k": "k", "growth_k_se": "k_se"}
CONSTANT_FITS = (
    ConstantFit(
        "The curve",
        {name: ResultCell(name) for name in ("l_infinity", "l_infinity_se", "growth_correlation")}
        | {constant: ResultCell(name) for constant, name in _CONSTANTS.items()},
    ),
)
_MOST_AGES = 12


def _without_idle_seasons(row: dict[str, Any]) -> dict[str, Any]:
    return row if row["amplitude"] else row | {"amplitude": None, "phase": None}


def values(growth: Growth) -> dict[str, Any]:
    curve, errors = growth.curve, growth_errors(growth.draws[:2])
    return _without_idle_seasons(curve._asdict() | growth.estimates) | {
        "score": growth.scorer.score(curve),
        "asp": growth.scorer.peaks.available,
        "progression_p": growth.progression_p,
        "class_width": growth.record.samples.classes.width,
        "l_infinity_se": errors.l_infinity * curve.l_infinity,
        "k_se": errors.k * curve.k,
        "growth_correlation": errors.correlation,
    }


def tables(growth: Growth) -> list[Table]:
    windows = [
        _without_idle_seasons(curve._asdict())
        | {"window": window, "phi_prime": curve.phi_prime, "score": score}
        for window, (curve, score) in growth.by_window.items()
    ]
    step = 1 if growth.curve.cohorts > 3 else 0.25
    ages = step * np.arange(1.0, min(growth.curve.cohorts / step, _MOST_AGES) + 1)
    peaks = [len(set(row.tolist()) - {0}) for row in growth.scorer.peaks.peak]
    counts = growth.record.samples.counts.sum(axis=1)
    return [
        CURVE.from_rows([values(growth)]),
        WINDOWS.from_rows(windows, "Scores under different windows cannot be compared."),
        AGES.from_columns({"age": ages, "length": growth.curve.length_at(ages)}),
        SAMPLES.from_columns({"date": growth.record.days, "n": counts, "peaks": peaks}),
    ]
