"""The values and tables of `tag-growth`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_exact
from crabwise.core.methods.traps.tables import hide_sex, records_sex
from crabwise.core.methods.traps.tag_growth.fits import Group, GrowthStudy
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR

INCREMENT = Field("increment", "Growth per moult", unit="mm", help="At the quoted size.")
YEARLY_GROWTH = Field("yearly_growth", "Growth in a year", unit="mm", help="From the quoted size.")
L50 = Field("moult_l50", "Size at which half moult in a year", "measure", "mm")
CHANCE = Field("moult_chance", "Chance of moulting in a year", "share", help="At the quoted size.")
RATE = Field("moults_per_year", "Moults a year", help="At the quoted size.")
TO_LEGAL = Field("years_to_legal", "Time to legal size", unit="years", help="From the start.")
L_INFINITY = Field("l_infinity", "Final size L∞", "measure", "mm")
K = Field("k", "Growth rate K", unit="per year")
QUANTITIES = (
    INCREMENT,
    Field("increment_a", "Increment A", "measure", "mm"),
    Field("increment_b", "Increment B"),
    Field("increment_sd", "Increment SD σ", unit="mm"),
    Field("intercept", "Intercept of Hiatt's line", "measure", "mm"),
    Field("slope", "Slope of Hiatt's line", "measure"),
    L50,
    Field("moult_cv", "Spread of that size, cv"),
    CHANCE,
    RATE,
    Field("moult_intercept", "Intercept of ln moults a day"),
    Field("moult_slope", "Slope of ln moults a day", unit="per mm"),
    L_INFINITY,
    K,
    YEARLY_GROWTH,
    TO_LEGAL,
)
_COUNTS = (
    Field("animals", "Animals", "exact"),
    Field("pairs", "Recaptures", "exact"),
    Field("grown", "Grew", "exact", help="Recaptures that grew by more than the measuring error."),
)
VALUES = (
    *_COUNTS,
    Field("unchanged", "No change", "exact"),
    *(part for field in QUANTITIES for part in (*with_interval(field), standard_error(field))),
    Field("log_likelihood", "Log-likelihood", "score"),
    Field("sexes_p", "The sexes grow alike, p", "p"),
    Field("moulting", "Moulting", "text"),
    Field("moult_season", "Moulting season, month and day", "text"),
    Field("size_class_mm", "Size classes", "exact", "mm"),
    Field("reference_size_mm", "Quoted size", "exact", "mm"),
    Field("start_size_mm", "Starting size", "exact", "mm"),
    Field("error_limit_mm", "Largest measuring error", unit="mm"),
)

_SEX = Field("sex", "Sex", "text")
_BY_SEX = (INCREMENT, replace(L50, label="Size at which half moult"), RATE, L_INFINITY, K, TO_LEGAL)
SEXES = TableSpec(
    "sexes",
    "Growth by sex",
    (_SEX, *_COUNTS, *(p for f in _BY_SEX for p in with_interval(replace(f, optional=True)))),
    key=("sex",),
    caption="Growth of tagged animals, with 95 % intervals.",
    report_fields=("sex", "animals", *(field.name for field in _BY_SEX)),
)
_ESTIMATE = Field("estimate", "Estimate", "measure")
PARAMETERS = TableSpec(
    "parameters",
    "Parameters",
    (
        _SEX,
        Field("parameter", "Name", "text", hidden=True),
        Field("label", "Parameter", "text"),
        *with_interval(_ESTIMATE, prefix=""),
        standard_error(_ESTIMATE, "se", form="significant"),
    ),
    key=("sex", "parameter"),
    caption="Parameters of the model of growth, with 95 % intervals from resampling animals.",
)
STAIRCASE = TableSpec(
    "staircase",
    "Size at age",
    (
        _SEX,
        Field("step", "Step", "exact", hidden=True),
        Field("moults", "Moults", "exact", optional=True),
        Field("years", "Years from the start", "exact"),
        *with_interval(Field("size", "Mean size", "measure", "mm")),
        Field("legal_share", "Share of legal size", "share", optional=True),
    ),
    key=("sex", "step"),
    caption="Size of animals in the years after the starting size, with 95 % intervals.",
)
MATRIX = TableSpec(
    "matrix",
    "Growth matrix G",
    (_SEX, Field("from", "From", "exact", "mm")),
    key=("sex", "from"),
    caption="The chance of being in each size class a year later, by the classes' midpoints.",
)
PAIRS = TableSpec(
    "pairs",
    "Recaptures",
    (
        Field("row", "Row", "exact"),
        Field("tag", "Tag", "text", optional=True),
        replace(_SEX, optional=True),
        Field("size_1", "Size at release", "exact", "mm"),
        Field("size_2", "Size at recapture", "exact", "mm"),
        Field("growth_mm", "Growth", "exact", "mm"),
        Field("days", "Days", "exact", optional=True),
        Field("seasons", "Seasons", "exact", help="Moulting seasons crossed.", optional=True),
        Field("moults", "Moults", "exact", help="Judged from its growth alone.", optional=True),
        Field("count", "Count", "exact", optional=True),
    ),
    key=("row",),
    caption="The sizes of each recaptured animal, and its time at liberty.",
)
TABLES = (SEXES, PARAMETERS, STAIRCASE, MATRIX, PAIRS)


def _row(group: Group) -> dict[str, Any]:
    pairs = group.growth.pairs
    counts = {"animals": pairs.animals, "pairs": pairs.n}
    counts["grown"] = pairs.select(group.growth.moults > 0).n
    return {"sex": group.sex or "all", **counts, **group.estimates}


def values(study: GrowthStudy) -> dict[str, Any]:
    growth, kind = study.whole.growth, study.plan.kind
    has_season = kind == "yearly" and growth.fit and growth.pairs.is_dated.any()
    return _row(study.whole) | {
        "unchanged": growth.pairs.select(growth.pairs.growth == 0).n,
        "log_likelihood": growth.fit.model.log_likelihood
        if growth.fit and kind == "yearly"
        else None,
        "sexes_p": study.sexes_p,
        "moulting": kind if kind in ("yearly", "frequent") else None,
        "moult_season": study.plan.season if has_season else None,
        "size_class_mm": growth.classes and growth.classes.width,
        "reference_size_mm": study.reference.mm,
        "start_size_mm": study.start.mm,
        "error_limit_mm": study.plan.error,
    }


def tables(study: GrowthStudy) -> list[Table]:
    summary, *others = _fill_tables(study)
    if records_sex(study.recaptures.data):
        return [summary, *others]
    return list(map(hide_sex, [replace(summary, title="Growth"), *others]))


def _fill_tables(study: GrowthStudy) -> Iterator[Table]:
    quoted = f"What depends on size is given for {study.reference.mm:g} mm."
    start = f"Years are counted from a size of {study.start.mm:g} mm."
    note = f"{quoted} {start}" if TO_LEGAL.name in study.whole.estimates else quoted
    yield SEXES.from_rows(list(map(_row, study.groups)), note if study.fitted else "")
    rows = [
        {"sex": g.sex or "all", "parameter": f.name, "label": f.header, "estimate": estimate}
        for g in study.groups
        for f in QUANTITIES
        if (estimate := g.estimates.get(f.name))
    ]
    yield PARAMETERS.from_rows(rows, note)
    yield STAIRCASE.from_blocks(list(_staircases(study)), f"{start} Tags give no age.")
    yield _matrices(study)
    yield _pairs(study)


def _staircases(study: GrowthStudy) -> Iterator[dict[str, Any]]:
    for group in study.groups:
        if stairs := group.staircase:
            step = np.arange(len(stairs.years))
            yield {
                "sex": group.sex or "all",
                "step": step,
                "moults": step if study.plan.kind == "frequent" else np.nan,
                "years": np.round(stairs.years, 2),
                "size": stairs.size,
                "legal_share": stairs.legal_share,
            }


def _matrices(study: GrowthStudy) -> Table:
    """One under another, on the classes of all the animals."""
    classes = study.classes
    midpoints: Floats = classes.midpoints if classes else np.zeros(0)
    names = list(map(format_exact, midpoints))
    fields = [Field(f"to_{name}", f"To {name}", "share") for name in names]
    blocks = [
        {"sex": group.sex or "all", "from": midpoints}
        | {
            field.name: column
            for field, column in zip(fields, group.growth.matrix(classes).T, strict=True)
        }
        for group in study.groups
        if classes and group.growth.knows_moulting
    ]
    return MATRIX.from_blocks(blocks, "Each row adds up to 1.", fields)


def _pairs(study: GrowthStudy) -> Table:
    found, pairs, kind = study.recaptures, study.recaptures.pairs, study.plan.kind
    none = np.full(len(pairs), np.nan)
    columns = {
        "row": found.data.row_numbers[found.rows],
        "tag": [tag or None for tag in found.tag],
        "sex": [sex or None for sex in found.sex],
        "size_1": pairs.before,
        "size_2": pairs.after,
        "growth_mm": np.round(pairs.growth, 6),
        "days": np.round(pairs.years * DAYS_IN_YEAR),
        "seasons": np.round(study.whole.growth.seasons, 2) if kind == "yearly" else none,
        "moults": none if kind == "fabens" else study.moults,
        "count": pairs.count if (pairs.count != 1).any() else none,
    }
    return PAIRS.from_columns(columns, row_ids=found.data.row_ids[found.rows])
