"""The declaration of `summary`."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.remedies import Offer
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import quote
from crabwise.core.methods.any_sheet.summary import figures, notes, prose, tables, wording
from crabwise.core.methods.any_sheet.summary.frequency_notes import frequency_notes
from crabwise.core.methods.any_sheet.summary.inputs import (
    SummaryData,
    choose_class_width,
    describe_values,
    fit_trends,
    select_columns,
)
from crabwise.core.methods.any_sheet.summary.settings import SummarySettings
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.columns import ANY_TABLE
from crabwise.core.stats.descriptive import correlate_ranks


def compute(inputs: Inputs[SummarySettings]) -> Result:
    sheet, settings = inputs.sheets["data"], inputs.settings
    data = select_columns(sheet)
    groups, width = data.groups(), choose_class_width(data, settings)
    trends = fit_trends(data, groups, settings)
    statistics = describe_values(data, groups)
    summary = tables.groups_table(data, groups, statistics)
    counts = tables.counts_table(data, groups)
    # One fitted curve says more than a correlation, but those of several groups are not worded.
    is_ranked = data.has_two_numbers and not (trends and len(groups) == 1)
    ranks = correlate_ranks(data.x, data.values, data.frequencies) if is_ranked else None
    if data.is_numeric:
        sentences = [wording.answer_for_numbers(data, groups, statistics)]
        sentences += [wording.describe_correlation(data, ranks, len(groups))] if ranks else []
        sentences += [wording.describe_trend(data, t) for t in trends.values() if len(groups) == 1]
        estimates = wording.mean_estimates(data, groups, statistics, trends)
    else:
        sentences = [wording.answer_for_labels(data, groups)]
        estimates = wording.share_estimates(groups, counts)
    has_replicates = (statistics.n > 0).sum() > 1 and statistics.n.max() > 1
    # The analysis of variance would count each row once.
    is_testable = has_replicates and data.header not in data.by and not data.frequency_header
    subject = [groups.quoted(0)] if len(groups) == 1 else []
    if data.frequency_header:
        subject.append(f"frequencies in {quote(data.frequency_header)}")
    test = {"response": (data.header,), "factors": (*data.by,)}
    drawn = figures.figures(data.subset(data.known), settings, width)
    return Result(
        " ".join(sentences),
        {},
        [
            *([summary, counts] if data.is_numeric else [counts, summary]),
            tables.fits_table(data, trends, settings),
        ],
        drawn,
        [
            *frequency_notes(sheet, data, groups),
            *(notes.number_notes(data, groups, statistics) if data.is_numeric else ()),
            *notes.data_notes(data, groups),
            *notes.trend_notes(data, groups, trends, settings),
            *notes.width_notes(data, settings, width),
        ],
        list(estimates),
        subject=subject,
        offers=[Offer("Test whether the groups differ", test, "compare")] if is_testable else [],
        main_figure=next(name for name in _best_figures(data, len(groups)) if name in drawn),
        main_table="groups" if data.is_numeric else "counts",
        procedure=partial(prose.describe_procedure, data, bool(trends), bool(ranks), settings),
    )


def _best_figures(data: SummaryData, group_count: int) -> list[str]:
    """Those that show the most of what was chosen come first."""
    against = ["series"] if data.is_dated else ["scatter", "series"]
    return [*against, *(["box", "bars"] if group_count > 1 else []), "histogram"]


def _suggest(table: Table, _source: Mapping[str, Any]) -> dict[str, Any]:
    """A first look at a result table: its first estimate."""
    numbers = [f for f in table.fields if f.numeric and f.name not in table.key]
    usable = sorted(filter(table.has_values, numbers), key=lambda field: field.form == "exact")
    return {"value": [field.header for field in usable[:1]]}


METHOD = Method(
    name="summary",
    assumptions="Records are independent. Animals from one trap or haul are not, and their "
    "intervals are then too narrow.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.QUINN, references.CLOPPER),
    compute=compute,
    sheets=(
        SheetSpec(
            "data",
            "Data",
            "Import any table, or type one. Or press “Summarise” above a sheet in another tab, "
            "or send a result here with “Use in…”.",
            (ANY_TABLE,),
            accepts=("*",),
            suggest=_suggest,
        ),
    ),
    settings_type=SummarySettings,
    common_settings=("value", "frequency", "by", "against", "fit"),
    setting_figures={
        "by": "box",
        "against": "scatter",
        "fit": "scatter",
        "error_bars": "bars",
        "class_width": "histogram",
        "statistic": "series",
        "period": "series",
    },
    quick_look=SummarySettings.value,
    tables=(tables.GROUPS, tables.COUNTS, tables.FITS),
    figures=figures.TITLES,
    report_figures=("box", "histogram"),
    data_series={"histogram": ("count",), "box": ("observed",), "scatter": ("observed",)},
    example=Example(
        "Simulated data",
        {"data": "simulated-compare.csv"},
        {
            "value": ("Growth (mm)",),
            "by": ("Habitat",),
            "against": ("Starting width (mm)",),
            "fit": "linear",
        },
    ),
)
