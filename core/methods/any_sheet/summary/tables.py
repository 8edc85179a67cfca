"""The tables of `summary`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.table import (
    Field,
    Table,
    TableSpec,
    in_section,
    standard_error,
    with_interval,
)
from crabwise.core.common.arrays import Array
from crabwise.core.common.text import quote, unique_name
from crabwise.core.methods.any_sheet.summary.inputs import SummaryData
from crabwise.core.methods.any_sheet.summary.row_groups import RowGroups, group_by_labels
from crabwise.core.methods.any_sheet.summary.settings import SummarySettings
from crabwise.core.methods.shared.group_means import MEAN_INTERVALS
from crabwise.core.stats.descriptive import GroupStatistics, TrendCurve, describe_shares

# Beyond this, a table would say no more than the sheet does.
MOST_COUNTS = 200_000
_RAISED = "Numbers are sums of raised frequencies, not sample sizes, so there are no intervals."
_GROUP, _N = Field("group", "Group", "text"), Field("n", "n", "exact")


def _measure(name: str, label: str, help: str = "") -> Field:
    return Field(name, label, "measure", help=help, optional=True)


_MEAN = _measure("mean", "Mean")
_GROUPS_CAPTION = "Number, mean, standard deviation (SD), median and range of {values} by group."
GROUPS = TableSpec(
    "groups",
    "Groups",
    (
        _GROUP,
        _N,
        *in_section(
            "Means",
            *with_interval(_MEAN, ""),
            _measure("sd", "SD", "The standard deviation of the values."),
            standard_error(_MEAN, "se", help="The standard error of the mean."),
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
    caption=_GROUPS_CAPTION.format(values="the values"),
    report_fields=("group", "n", "mean", "sd", "median", "min", "max"),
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
    caption="Number and proportion of the records in each group that have each label.",
    report_fields=("group", "label", "count", "n", "proportion"),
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
    caption="Coefficients of the line or curve fitted to each group.",
    report_fields=("group", "n", "a", "b", "r_squared", "p"),
)


def _label_columns(spec: TableSpec, groups: RowGroups) -> dict[Field, Array]:
    """Each grouping by itself, so that a copy of the table can be grouped again."""
    taken = [field.name for field in spec.fields]
    return {
        Field(unique_name(header, taken), header, "text", hidden=True): labels
        for header, labels in groups.labels.items()
    }


def groups_table(data: SummaryData, groups: RowGroups, statistics: GroupStatistics) -> Table:
    columns = {
        "group": groups.names,
        "n": data.count(groups, known := data.known),
        "missing": data.count(groups, ~known),
        "mean": statistics.mean,
        "sd": statistics.sd,
        "median": statistics.median,
        "min": statistics.minimum,
        "max": statistics.maximum,
        "q1": statistics.q1,
        "q3": statistics.q3,
        "sum": statistics.total,
    }
    intervals = _RAISED if data.is_raised else MEAN_INTERVALS
    note = f"The values are of {data.header}. {intervals}" if data.is_numeric else ""
    table = GROUPS.from_columns(columns, note=note, more=_label_columns(GROUPS, groups))
    return replace(table, caption=_GROUPS_CAPTION.format(values=quote(data.header)))


def counts_table(data: SummaryData, groups: RowGroups) -> Table:
    """Each label's count and share in each group, zeros included."""
    if data.is_numeric:
        return COUNTS.from_rows([])
    known = data.known
    labels = group_by_labels({data.header: data.values[known]}, int(known.sum()))
    if (cells := len(labels) * len(groups)) > MOST_COUNTS:
        return COUNTS.from_rows([])
    counts = data.frequencies[known].group_counts(
        groups.codes[known] * len(labels) + labels.codes, cells
    )
    totals = data.count(groups, known).repeat(len(labels))
    columns = {
        "group": np.array(groups.names, object).repeat(len(labels)),
        "label": labels.names * len(groups),
        "count": counts,
        "n": totals,
        "proportion": describe_shares(counts, totals, data.frequencies),
    }
    intervals = _RAISED if data.is_raised else "Intervals are exact (Clopper and Pearson)."
    note = f"The labels are those of {data.header}. {intervals}"
    more = {f: column.repeat(len(labels)) for f, column in _label_columns(COUNTS, groups).items()}
    return COUNTS.from_columns(columns, note=note, more=more)


def fits_table(
    data: SummaryData, trends: Mapping[str, TrendCurve], settings: SummarySettings
) -> Table:
    rows = [
        {
            "group": name,
            "n": round(trend.line.model.sample_size, 9),
            "a": trend.a,
            "b": trend.line.slope,
        }
        | {"r_squared": trend.line.r**2, "p": trend.line.p}
        for name, trend in trends.items()
    ]
    if settings.fit == "power":
        note = f"{data.header} = a·x^b, fitted to the logarithms, where x is {data.x_header}."
    else:
        note = f"{data.header} = a + b·x, where x is {data.x_header}."
    if data.is_raised:
        note += f" {_RAISED}"
    return FITS.from_rows(rows, note if rows else "")
