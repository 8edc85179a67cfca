"""The declaration of `summary`, and its result."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method
from crabwise.core.analysis.result import LazyFigure, Offer, Result
from crabwise.core.analysis.setting_kinds import Choice, Columns, OptionalNumber
from crabwise.core.analysis.settings import untyped
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.analysis.table import Table
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import (
    count_of,
    format_exact,
    format_percent,
    format_significant,
    join_words,
    name_rows,
    quote,
)
from crabwise.core.methods.any_sheet.summary import figures, tables, trends
from crabwise.core.methods.any_sheet.summary.describing import ERROR_BARS, class_width
from crabwise.core.methods.any_sheet.summary.grouping import BLANK, Grouping
from crabwise.core.methods.any_sheet.summary.study import MOST_SPLITS, Study
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.columns import ANY_TABLE
from crabwise.core.stats.bins import PERIODS
from crabwise.core.stats.intervals import mean_limits

_MOST_CLASSES = 2000
SETTINGS = (
    Columns(
        name="value",
        label="Summarise",
        sheet="data",
        or_own=("number", "date"),
        most=1,
        default=(),
        help="Numbers are averaged; labels are counted.",
        source="The Value column, if there is one",
    ),
    Columns(
        name="by",
        label="Grouped by",
        sheet="data",
        or_own=("date",),
        most=3,
        default=(),
        help="Up to three columns. In boxes and bars, the first stands along the axis.",
        source="The Group column, if there is one",
    ),
    Columns(
        name="against",
        label="Against",
        sheet="data",
        kind="number",
        or_own=("date",),
        most=1,
        default=(),
        help="A number for a scatter plot, or a date or year for a time series.",
        source="None",
    ),
    Choice(
        name="split",
        label="Split by",
        default="colour",
        options={"colour": "Colour", "panels": "Panels"},
        help="With panels, the last grouping gets a panel for each of its labels.",
        source="Colour",
    ),
    Choice(
        name="fit",
        label="Fit",
        default="none",
        options=trends.FITS,
        help="For the scatter plot, one for each group. Weight usually follows a power of size.",
        source="None",
    ),
    Choice(
        name="error_bars",
        label="Error bars",
        default="interval",
        options=ERROR_BARS,
        help="For means, in bars and time series. The caption says which they are.",
        source="The interval allows for small samples",
    ),
    OptionalNumber(
        name="class_width",
        label="Class width",
        low=1e-12,
        help="For the histogram, in the column's own unit. Leave it blank to have it chosen.",
        source="Freedman and Diaconis 1981, rounded",
    ),
    Choice(
        name="statistic",
        label="Show",
        default="mean",
        options=trends.STATISTICS,
        help="What the time series shows at each time.",
        source="The mean",
        section="Time series",
    ),
    Choice(
        name="period",
        label="For each",
        default="day",
        options=PERIODS,
        help="Dates within one period make one point, at its start.",
        source="Each day by itself",
    ),
)


def compute(inputs: Inputs[Any]) -> Result:
    study = Study.of(inputs.sheets["data"], inputs.settings)
    if not study.known.any():
        raise InputError(f"The column {quote(study.header)} has no value in the rows in use.")
    groups, warnings = study.groups(), list[str]()
    fits = tables.fits_of(study, groups)
    summary, counts = tables.groups_table(study, groups), tables.counts_table(study, groups)
    drawings = dict(_drawings(study.only(study.known), warnings))
    testable = study.numeric and len(groups) > 1 and study.header not in study.by
    test = {"response": (study.header,), "factors": (*study.by,)}
    return Result(
        " ".join(_answer(study, summary, fits)),
        {},
        [
            *([summary, counts] if study.numeric else [counts, summary]),
            tables.fits_table(study, fits),
        ],
        drawings,
        [*_warnings(study, groups, summary, fits), *warnings],
        offers=[Offer("Test whether the groups differ", test, "compare")] if testable else [],
    )


def _drawings(study: Study, warnings: list[str]) -> Iterator[tuple[str, LazyFigure]]:
    if study.numeric:
        width = study.settings["class_width"] or class_width(study.values)
        if np.ptp(study.values) / width > _MOST_CLASSES:
            chosen = class_width(study.values)
            warnings.append(
                f"A class width of {format_exact(width)} would make more than {_MOST_CLASSES} classes, "
                f"so the histogram uses {format_exact(chosen)}."
            )
            width = chosen
        yield "histogram", LazyFigure.of(figures.histogram, study, width)
        yield "box", LazyFigure.of(figures.boxes, study)
        yield "bars", LazyFigure.of(figures.bars, study)
    else:
        yield "histogram", LazyFigure.of(figures.tallies, study, False)
        yield "bars", LazyFigure.of(figures.tallies, study, True)
    if len(placed := study.only(~np.isnan(study.x))):
        if study.numeric and not study.dated:
            yield "scatter", LazyFigure.of(figures.scatter, placed)
        if study.dated or not (placed.x % 1).any():
            yield "series", LazyFigure.of(figures.series, placed)


def _answer(study: Study, summary: Table, fits: Mapping[str, trends.Fit]) -> Iterator[str]:
    name, n = quote(study.header), int(study.known.sum())
    if not study.numeric:
        labels = study.only(study.known).by_its_labels().groups(slice(1))
        counts = np.bincount(labels.codes)
        yield (
            f"{name} has {count_of(len(labels), 'label')} in {count_of(n, 'row')}. The commonest is "
            f"{quote(labels.names[counts.argmax()])}, with {format_percent(counts.max() / n)} %."
        )
        return
    mean, low, high = mean_limits(study.values)
    ends = [format_significant(end, 4) for end in (low, high) if n > 1]
    interval = f"95 % interval {' to '.join(ends)}; " * bool(ends)
    yield f"{name} averages {format_significant(mean, 4)} ({interval}n = {n})."
    means, names = summary.columns["mean"], summary.columns["group"]
    if np.count_nonzero(~np.isnan(means)) > 1:
        least, most = (
            f"{format_significant(means[at], 4)} for {quote(names[at])}"
            for at in (np.nanargmin(means), np.nanargmax(means))
        )
        yield f"Group means run from {least} to {most}."
    if len(fits) == len(summary) == 1:
        yield f"Against {quote(study.against)}, {next(iter(fits.values()))}."


def _warnings(
    study: Study, groups: Grouping, summary: Table, fits: Mapping[str, trends.Fit]
) -> Iterator[str]:
    def rows(which: np.ndarray) -> str:
        return name_rows(study.row_numbers[which])

    if not study.known.all():
        yield f"{quote(study.header)} is blank in {rows(~study.known)}, left out of n."
    for header, labels in study.by.items():
        if BLANK in groups.labels[header] and (blank := study.known & (labels == "")).any():
            yield f"{quote(header)} is blank in {rows(blank)}, grouped as {BLANK}."
    if study.numeric and (lone := summary.columns["n"] == 1).any():
        which = join_words(map(quote, summary.columns["group"][lone]), 3)
        yield f"A single value has no spread or interval: {which}."
    if len(groups) > MOST_SPLITS:
        yield (
            f"Figures show at most {MOST_SPLITS} colours or panels; their captions say if any are "
            "left out."
        )
    if not study.numeric and len(set(study.values)) * len(groups) > tables.MOST_COUNTS:
        yield "There are too many labels and groups to count each in each."
    placed = study.known & ~np.isnan(study.x)
    if study.against and (lost := study.known & ~placed).any():
        yield f"{quote(study.against)} is blank in {rows(lost)}, not plotted against it."
    if study.settings["fit"] == "none":
        return
    if not study.numeric or study.dated or not study.against:
        yield "A fit needs a number to summarise, and another to plot it against."
        return
    if (unfit := placed & ~trends.fittable(study)).any():
        yield f"A power cannot fit zero or less, so it leaves out {rows(unfit)}."
    if len(groups) > tables.MOST_FITS:
        yield f"Fits are not tabled for more than {tables.MOST_FITS} groups."
    elif without := [quote(name) for name in groups.names if name not in fits]:
        yield (
            f"A fit needs three points that differ in x, so there is none for {join_words(without, 3)}."
        )


def _suggest(table: Table, _source: Mapping[str, Any]) -> dict[str, Any]:
    """A first look at a result table: its first estimate."""
    numbers = [f for f in table.fields if f.numeric and f.name not in table.key]
    usable = sorted(filter(table.has_values, numbers), key=lambda field: field.form == "exact")
    return {"value": [field.header for field in usable[:1]]}


def _procedure(settings: Mapping[str, Any]) -> str:
    fit = {
        "linear": " Lines were fitted by least squares.",
        "power": " Power curves were fitted by least squares to the logarithms.",
    }.get(settings["fit"], "")
    return (
        "The rows were summarised by group. The 95 % intervals are Student's t for means (Quinn "
        "and Keough 2002), and exact binomial for proportions (Clopper and Pearson 1934)."
        + fit
        * bool(settings["against"])
    )


METHOD = Method(
    name="summary",
    question="What do my data look like?",
    title="Summary and plots",
    assumptions="Rows are independent. Animals from one trap or haul are not, and their intervals "
    "are then too narrow.",
    procedure=_procedure,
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
    settings_type=untyped(SETTINGS),
    tables=(tables.GROUPS, tables.COUNTS, tables.FITS),
    figures={
        "scatter": "Scatter plot",
        "histogram": "Histogram",
        "box": "Boxes and points",
        "bars": "Bars with errors",
        "series": "Time series",
    },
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
