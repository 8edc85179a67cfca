"""The tables of `summary`."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, in_section, with_interval
from crabwise.core.common.arrays import Array
from crabwise.core.common.text import unique_name
from crabwise.core.methods.any_sheet.summary import trends
from crabwise.core.methods.any_sheet.summary.describing import described, shares
from crabwise.core.methods.any_sheet.summary.grouping import Grouping, grouping
from crabwise.core.methods.any_sheet.summary.study import Study

# Beyond these, a table would say no more than the sheet does.
MOST_COUNTS, MOST_FITS = 200_000, 1000
_GROUP, _N = Field("group", "Group", "text"), Field("n", "n", "exact")


def _measure(name: str, label: str, about: str = "") -> Field:
    return Field(name, label, "measure", help=about, optional=True)


GROUPS = TableSpec(
    "groups",
    "Groups",
    (
        _GROUP,
        _N,
        *in_section(
            "Means",
            *with_interval(_measure("mean", "Mean"), ""),
            _measure("sd", "SD", "The standard deviation of the values."),
            _measure("se", "SE", "The standard error of the mean."),
        ),
        *in_section(
            "Medians and ranges",
            _measure("median", "Median"),
            _measure("min", "Least"),
            _measure("max", "Greatest"),
            _measure("q1", "Lower quartile"),
            _measure("q3", "Upper quartile"),
            _measure("sum", "Total"),
            Field("missing", "Blank", "exact", help="Rows of the group that have no value."),
        ),
    ),
    ("group",),
)
COUNTS = TableSpec(
    "counts",
    "Counts",
    (
        _GROUP,
        Field("label", "Label", "text"),
        Field("count", "Count", "exact"),
        replace(_N, label="Out of"),
        *with_interval(Field("proportion", "Proportion", "share"), ""),
    ),
    ("group", "label"),
)
FITS = TableSpec(
    "fits",
    "Fits",
    (
        _GROUP,
        _N,
        Field("a", "a", "measure", help="The intercept of a line, or the factor of a power."),
        *with_interval(Field("b", "b", "measure", help="The slope, or the exponent.")),
        Field("r_squared", "r²", "share", help="For a power, that of the logarithms."),
        Field("p", "p", "p", help="The test that b is 0."),
    ),
    ("group",),
)


def _parts(spec: TableSpec, groups: Grouping) -> dict[Field, Array]:
    """Each grouping by itself, so that a copy of the table can be grouped again."""
    taken = [field.name for field in spec.fields]
    return {
        Field(unique_name(header, taken), header, "text", hidden=True): labels
        for header, labels in groups.labels.items()
    }


def groups_table(study: Study, groups: Grouping) -> Table:
    values = study.values if study.numeric else np.where(study.known, 0.0, np.nan)
    found = described(values, groups.codes, len(groups))
    if not study.numeric:
        found = {k: v if k in ("n", "missing") else v * np.nan for k, v in found.items()}
    note = f"Of {study.header}. Intervals are Student's t." if study.numeric else ""
    return GROUPS.from_columns(
        {"group": groups.names, **found}, note=note, more=_parts(GROUPS, groups)
    )


def counts_table(study: Study, groups: Grouping) -> Table:
    if study.numeric:
        return COUNTS.from_rows([])
    known = study.known
    labels = grouping({study.header: study.values[known]}, int(known.sum()))
    if len(labels) * len(groups) > MOST_COUNTS:
        return COUNTS.from_rows([])
    found = shares(labels.codes, len(labels), groups.codes[known], len(groups))
    names = np.array(groups.names, object).repeat(len(labels))
    return COUNTS.from_columns(
        {"group": names, "label": labels.names * len(groups), **found},
        note=f"Of {study.header}. Intervals are exact (Clopper and Pearson).",
        more={f: column.repeat(len(labels)) for f, column in _parts(COUNTS, groups).items()},
    )


def fits_of(study: Study, groups: Grouping) -> dict[str, trends.Fit]:
    if not study.numeric or study.dated or not study.against or len(groups) > MOST_FITS:
        return {}
    usable, kind = trends.fittable(study), study.settings["fit"]
    found = {
        name: trends.fitted(study.x[rows], study.values[rows], kind)
        for code, name in enumerate(groups.names if kind != "none" else ())
        for rows in [usable & (groups.codes == code)]
    }
    return {name: fit for name, fit in found.items() if fit}


def fits_table(study: Study, fits: dict[str, trends.Fit]) -> Table:
    rows = [
        {"group": name, "n": line.n, "a": fit.a, "b": line.slope, "r_squared": line.r**2}
        | dict(zip(("b_low", "b_high", "p"), (*line.slope_interval, line.p), strict=True))
        for name, fit in fits.items()
        for line in [fit.line]
    ]
    form = "a·x^b, fitted to the logarithms" if study.settings["fit"] == "power" else "a + b·x"
    return FITS.from_rows(
        rows, f"{study.header} = {form}, where x is {study.against}." * bool(rows)
    )
