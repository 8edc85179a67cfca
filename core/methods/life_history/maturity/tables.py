"""The values and tables of `maturity`."""

from typing import Any

from crabwise.core.analysis.species import ConstantFit, ResultCell
from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.common.dates import first_of_month, iso_dates
from crabwise.core.methods.life_history.maturity.fits import Group, Maturation

L50 = Field("l50", "Size at 50 % maturity", "measure", "mm")
AT_LEGAL = Field("mature_at_legal", "Mature at the legal size", "share", optional=True)
VALUES = (
    Field("sex", "Sex", "text"),
    Field("n", "Animals", "exact"),
    *with_interval(L50),
    standard_error(L50, form="significant"),
    *with_interval(Field("l95", "Size at 95 %", "measure", "mm")),
    *with_interval(AT_LEGAL),
    Field("log_likelihood", "Log-likelihood", "score", optional=True),
)
FITS = TableSpec(
    "fits",
    "Size at maturity",
    VALUES,
    key=("sex",),
    caption="Sizes at maturity, with 95 % intervals: by profile likelihood for that at 50 %.",
    report_fields=("sex", "n", "l50", "l95", AT_LEGAL.name),
)
LINES = TableSpec(
    "lines",
    "The two lines",
    (
        Field("sex", "Sex", "text"),
        Field("line", "Line", "text"),
        Field("n", "Animals", "exact"),
        Field("log_a", "ln a", "measure"),
        Field("b", "b", "measure"),
        Field("scatter", "SD of the logarithm"),
    ),
    key=("sex", "line"),
    caption="The part as a·sizeᵇ, in immature and in mature animals.",
)
BERRIED = TableSpec(
    "berried",
    "Berried by month",
    (
        Field("month", "Month", "text"),
        Field("n", "Females", "exact"),
        *with_interval(Field("share", "Share berried", "share")),
    ),
    key=("month",),
    caption="The share that carried eggs, among females of the size at 50 % maturity or more.",
)
CONSTANT_FITS = (
    ConstantFit(
        "Females, or else the one sex that there is",
        {f"maturity_{name}": ResultCell(name) for name in ("l50", "l50_se", "l95")},
        lambda values: values["sex"] != "male",
    ),
)


def describe_group(group: Group, legal_size: float | None) -> dict[str, Any]:
    return {
        "sex": group.sex,
        "n": group.animals.n,
        "l50": group.l50,
        "l95": group.ogive.l95,
        AT_LEGAL.name: group.share_at(legal_size),
        "log_likelihood": group.ogive.model.log_likelihood if group.lines else None,
    }


def tables(found: Maturation) -> list[Table]:
    lines = [
        {"sex": group.sex, "line": name, "log_a": log_a, "b": b, "scatter": group.lines.scatter}
        | {"n": group.sample.counts @ (group.sample.mature == (name == "mature"))}
        for group in found.groups
        if group.lines
        for name, (log_a, b) in zip(("immature", "mature"), group.lines.lines, strict=True)
    ]
    months, counts, shares = found.berried_by_month
    names = [day[:7] for day in iso_dates(first_of_month(months))]
    return [
        FITS.from_rows([describe_group(each, found.settings.legal_size) for each in found.fitted]),
        LINES.from_rows(lines),
        BERRIED.from_columns({"month": names, "n": counts, "share": shares}),
    ]
