"""The tables of `settlement-counts`."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import (
    Field,
    Table,
    TableSpec,
    in_section,
    standard_error,
    with_interval,
)
from crabwise.core.common.text import join_words
from crabwise.core.methods.settlement.counts.estimates import (
    PERCENT_CHANGE,
    SETTLER_CHANGE,
    TURNING_POINT,
    change_per_adult,
)
from crabwise.core.methods.settlement.counts.inputs import DENSITY_LABELS, PulseRegressions
from crabwise.core.methods.settlement.counts.wording import SHAPES
from crabwise.core.methods.settlement.inputs import is_control
from crabwise.core.methods.settlement.wording import name_pulse
from crabwise.core.settlement.curve_shape import CurveShape
from crabwise.core.settlement.density_regression import DensityRegression
from crabwise.core.stats.design import Design, Factor
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import ranks
from crabwise.core.stats.regression import fit_line
from crabwise.core.stats.significance import welch_test

_POWERS = ("", "²", "³")
_ROBUST = " Where there is a robust p, the limits go with it (HC3 errors, Student's t)."
_ESTIMATE = Field("estimate", "Estimate")
_PULSE = Field("pulse", "Pulse", "text", optional=True)
_TERMS = (
    Field("term", "Term", "text"),
    *with_interval(_ESTIMATE, ""),
    standard_error(_ESTIMATE, "se"),
    Field("wald", "Wald"),
    Field("p", "p", "p"),
    Field("p_robust", "Robust p", "p", help="It goes with robust limits.", optional=True),
    Field("p_deviance", "p by deviance", "p", help="For a fit on the boundary.", optional=True),
)
FIT = (
    Field("deviance", "Deviance", "score"),
    Field("df", "df", "exact"),
    Field("dispersion", "Dispersion"),
)
COEFFICIENTS = TableSpec(
    "coefficients",
    "Coefficients",
    _TERMS,
    key=("term",),
    caption="Coefficients of the Poisson regression of settlers on density.",
    report_fields=("term", "estimate", "p", "p_robust", "p_deviance"),
)
BY_PULSE = TableSpec(
    "pulse_coefficients",
    "Each pulse by itself",
    (_PULSE, *_TERMS),
    key=("pulse", "term"),
    caption="Coefficients of the Poisson regression of settlers on density, fitted to each pulse "
    "by itself.",
    report_fields=("pulse", "term", "estimate", "p", "p_robust", "p_deviance"),
)
FITS = TableSpec(
    "fits",
    "Shape and fit",
    (
        _PULSE,
        Field("shape", "Settlement", "text"),
        *in_section(
            "Change with adults",
            Field("adults", "At a density of", unit="adults"),
            *(
                part
                for field in (SETTLER_CHANGE, PERCENT_CHANGE, TURNING_POINT)
                for part in with_interval(replace(field, optional=True))
            ),
        ),
        *in_section(
            "Scatter",
            Field("n", "Counts", "exact"),
            Field("occupied", "With settlers", "exact"),
            *FIT,
            Field("on_boundary", "On the boundary", "flag"),
            Field("robust", "Robust limits", "flag"),
        ),
    ),
    key=("pulse",),
    caption="Shape of the relation between settlers and adults, the change in settlement for each "
    "further adult, and the density at any peak or dip.",
    report_fields=("pulse", "n", "shape", "adults", "change", "change_percent", "turning_point"),
)
CORRELATION = TableSpec(
    "correlation",
    "Do colonisers follow the adults?",
    (Field("n", "Rows", "exact"), Field("spearman", "Spearman's ρ", "share"), Field("p", "p", "p")),
    caption="Rank correlation between the numbers of colonisers and of adults.",
)
CONTROLS = TableSpec(
    "controls",
    "Open controls against empty cages",
    (
        _PULSE,
        Field("control_mean", "Open", "animals"),
        Field("zero_mean", "Empty cages", "animals"),
        *with_interval(Field("difference", "Difference", "animals")),
        Field("t", "t", "score"),
        Field("df", "df", "animals"),
        Field("p", "p", "p"),
    ),
    key=("pulse",),
    caption="Mean number of settlers in open controls and in cages without adults.",
)
SHAPE = (Field("slope", "Slope"), Field("curvature", "Curvature"))


def values(regression: DensityRegression) -> dict[str, Any]:
    powers = regression.estimates.value[regression.adult_columns]
    return _fit_columns(regression) | dict(zip(("slope", "curvature"), powers, strict=False))


def coefficient_tables(fits: PulseRegressions, centred: bool) -> tuple[Table, Table]:
    model = fits.together.model
    note = "Identity link." if model.link == "identity" else "Log link."
    if centred:
        centres = (f"{x:.4g} {DENSITY_LABELS[name].lower()}" for name, x in model.centres.items())
        note += f" Centred on {join_words(centres)}."
    blocks = [
        {"pulse": name, **_coefficient_columns(each, name in fits.tested_pulses)}
        for name, each in fits.by_pulse.items()
    ]
    overall_note = f"{note} Pulses are sum-coded." if fits.by_pulse else note
    if fits.together.robust_fit:
        overall_note += _ROBUST
    mean = fits.together.counts.mean_densities["adults"]
    if others := {
        name: own.adults for name, own in fits.tested_pulses.items() if own.adults != mean
    }:
        places = (f"{adults:.3g} in pulse {name_pulse(name)}" for name, adults in others.items())
        note += f" The change that is reported is at other numbers of adults: {join_words(places)}."
    if any(fits.by_pulse[name].robust_fit for name in fits.tested_pulses):
        note += _ROBUST
    return (
        COEFFICIENTS.from_columns(_coefficient_columns(fits.together), note=overall_note),
        BY_PULSE.from_blocks(blocks, note),
    )


def _coefficient_columns(regression: DensityRegression, is_tested: bool = True) -> dict[str, Any]:
    terms = _term_labels(regression.design)
    if not is_tested or regression.is_infinite.any():
        tests = dict.fromkeys(("wald", "p", "p_robust", "p_deviance"), np.full(len(terms), np.nan))
        return {"term": terms, "estimate": Estimate(regression.estimates.value), **tests}
    return {
        "term": terms,
        "estimate": regression.estimates,
        "wald": regression.wald,
        "p": regression.wald_p,
        "p_robust": regression.robust_p,
        "p_deviance": regression.deviance_p,
    }


def _term_labels(design: Design) -> list[str]:
    def label(name: str, column: int) -> str:
        if isinstance(variable := design.variables[name], Factor):
            return f"Pulse {variable.levels[column]}"
        return DENSITY_LABELS[name] + _POWERS[column]

    return [" × ".join(map(label, term, which)) or "Intercept" for term, which in design.columns]


def fits_table(fits: PulseRegressions) -> Table:
    rows = [_fit_row("All together" if fits.by_pulse else "", fits.together, fits.shape)]
    rows += [_fit_row(name, each, fits.pulse_shapes[name]) for name, each in fits.by_pulse.items()]
    if test := fits.pulse_difference:
        note = "Test of a difference among pulses: Cochran's Q = {q:.2f} on {df} df, p {p}."
        p = Field("p", "p", "p").shown(test.p)
        p = p if p.startswith("<") else f"= {p}"
        return FITS.from_rows(rows, note.format(q=test.statistic, df=test.df, p=p))
    return FITS.from_rows(rows)


def _fit_row(pulse: str, regression: DensityRegression, shape: CurveShape) -> dict[str, Any]:
    field, change = change_per_adult(shape.slope, regression.model.link)
    return {
        "pulse": pulse or None,
        "adults": shape.adults,
        field.name: change,
        TURNING_POINT.name: shape.turning_point,
        "occupied": regression.counts.occupied,
        "robust": bool(regression.robust_fit and not shape.obstacle),
        "shape": SHAPES[shape.kind].word,
        "n": regression.fit.sample_size,
        **_fit_columns(regression),
        "on_boundary": regression.fit.on_boundary,
    }


def _fit_columns(regression: DensityRegression) -> dict[str, Any]:
    fit = regression.fit
    return {"deviance": fit.deviance, "df": regression.residual_df, "dispersion": fit.dispersion}


def correlation_table(data: SheetData) -> Table:
    rows = ~is_control(data) & ~np.isnan(data["colonisers"])
    line = fit_line(ranks(data["adults"][rows]), ranks(data["colonisers"][rows]))
    return CORRELATION.from_rows([{"n": line.n, "spearman": line.r, "p": line.p}] if line else [])


def controls_table(data: SheetData) -> Table:
    rows, is_open = [], is_control(data)
    is_empty = ~is_open & (data["adults"] == 0)
    for pulse in dict.fromkeys(data["pulse"][is_open]):
        in_pulse = data["pulse"] == pulse
        controls, cages = (data["settlers"][in_pulse & side] for side in (is_open, is_empty))
        if len(cages):
            test = welch_test(controls, cages)
            rows.append(
                {"pulse": pulse or None, "control_mean": controls.mean(), "zero_mean": cages.mean()}
                | {"difference": test.difference, "t": test.t, "df": test.df, "p": test.p}
            )
    return CONTROLS.from_rows(rows, "Welch's t-test.")
