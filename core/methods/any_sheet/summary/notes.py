"""What `summary` says about its own result."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting
from crabwise.core.common.arrays import Mask
from crabwise.core.common.text import format_exact, name_rows, quote
from crabwise.core.methods.any_sheet.summary.figure_layout import MOST_COLOURS_OR_PANELS
from crabwise.core.methods.any_sheet.summary.inputs import MOST_CLASSES, MOST_TRENDS, SummaryData
from crabwise.core.methods.any_sheet.summary.row_groups import BLANK, RowGroups
from crabwise.core.methods.any_sheet.summary.settings import SummarySettings
from crabwise.core.methods.any_sheet.summary.tables import MOST_COUNTS
from crabwise.core.methods.shared.group_means import (
    dominant_value_notes,
    mean_notes,
    named_in_headline,
)
from crabwise.core.stats.descriptive import (
    GroupStatistics,
    TrendCurve,
    TrendKind,
    slope_se_ratio,
    usable_for_trend,
)
from crabwise.core.stats.unequal_variances import MOST_SE_RATIO

ONE_VALUE = NoteKind(
    "one-value", "blocking", "{column} has only one value. A mean and its interval need more rows."
)
ONE_ROW_EACH = NoteKind(
    "one-row-each",
    "caution",
    "No group has more than one value, so there are no intervals, and the differences may be "
    "chance.",
    ShowSetting("Change the grouping", "by"),
)
UNEVEN_SCATTER = NoteKind(
    "uneven-scatter",
    "caution",
    "The points do not scatter evenly about the fit, so the intervals of the fit are too narrow.",
)
LONE_VALUES = NoteKind(
    "lone-values",
    "info",
    "A single value has no spread or interval, so the answer leaves it out.",
    noun="group",
)
EMPTY_GROUPS = NoteKind("empty-groups", "info", "With no values there is no mean.", noun="group")
BLANK_VALUES = NoteKind("blank-values", "info", "{column} is blank in {rows}, left out of n.")
BLANK_GROUPS = NoteKind("blank-groups", "data", "{column} is blank in {rows}, grouped as {blank}.")
BLANK_X = NoteKind("blank-x", "info", "{column} is blank in {rows}, not plotted against it.")
MANY_COLOURS = NoteKind(
    "many-colours",
    "info",
    f"Figures show at most {MOST_COLOURS_OR_PANELS} colours or panels; their captions say if any "
    "are left out.",
)
MANY_LABELS = NoteKind(
    "many-labels", "info", "There are too many labels and groups to count each in each."
)
FIT_NEEDS_NUMBERS = NoteKind(
    "fit-needs-numbers",
    "info",
    "A fit needs a number to summarise, and another to plot it against.",
    ShowSetting("Choose what to plot against", "against"),
)
POWER_SKIPS_ZEROS = NoteKind(
    "power-skips-zeros",
    "caution",
    "A power cannot fit zero or less, so it leaves out {rows}.",
    Offer("Fit a line", {"fit": "linear"}),
)
MANY_FITS = NoteKind(
    "many-fits", "info", f"Fits are not tabled for more than {MOST_TRENDS} groups."
)
NO_FIT = NoteKind(
    "too-few-to-fit",
    "info",
    "A fit needs three points that differ in x, so there is none.",
    noun="group",
)
CLASSES_WIDENED = NoteKind(
    "classes-widened",
    "info",
    "A class width of {asked} would make more than {most} classes, so the histogram uses {width}.",
    ShowSetting("Change the class width", "class_width"),
)


def _places(groups: RowGroups, which: Mask) -> list[str]:
    return list(map(groups.quoted, np.flatnonzero(which).tolist())) if len(groups) > 1 else []


def number_notes(
    data: SummaryData, groups: RowGroups, statistics: GroupStatistics
) -> Iterator[Note]:
    name, n = quote(data.header), statistics.n
    if data.subset(data.known).sample.size == 1:
        yield ONE_VALUE(column=name)
        return
    if not n.all():
        yield EMPTY_GROUPS(_places(groups, n == 0))
    if data.is_raised:
        return
    if n.max() == 1:
        yield ONE_ROW_EACH()
        return
    rows = data.row_numbers, data.row_ids
    yield from dominant_value_notes(data.header, data.values, groups.codes, statistics, *rows)
    named = named_in_headline(np.where(n > 1, statistics.mean.value, np.nan))
    yield from mean_notes(data.header, statistics, partial(_places, groups), named)
    if (n == 1).any():
        yield LONE_VALUES(_places(groups, n == 1))


def data_notes(data: SummaryData, groups: RowGroups) -> Iterator[Note]:
    known, numbers = data.known, data.row_numbers
    if not known.all():
        yield BLANK_VALUES(column=quote(data.header), rows=name_rows(numbers[~known]))
    for header, labels in data.by.items():
        if BLANK in groups.labels[header] and (blank := known & (labels == "")).any():
            go_to = ShowCell("Go to the row", "data", row=int(data.row_ids[blank][0]))
            rows = name_rows(numbers[blank])
            yield BLANK_GROUPS((), go_to, column=quote(header), rows=rows, blank=BLANK)
    if len(groups) > MOST_COLOURS_OR_PANELS:
        yield MANY_COLOURS()
    if not data.is_numeric and len(set(data.values)) * len(groups) > MOST_COUNTS:
        yield MANY_LABELS()
    if data.x_header and (without_x := known & np.isnan(data.x)).any():
        yield BLANK_X(column=quote(data.x_header), rows=name_rows(numbers[without_x]))


def trend_notes(
    data: SummaryData,
    groups: RowGroups,
    trends: Mapping[str, TrendCurve],
    settings: SummarySettings,
) -> Iterator[Note]:
    if settings.fit == "none":
        return
    if not data.has_two_numbers:
        yield FIT_NEEDS_NUMBERS()
        return
    unusable = data.known & ~np.isnan(data.x) & ~usable_for_trend(data.x, data.values, settings.fit)
    if unusable.any():
        yield POWER_SKIPS_ZEROS(rows=name_rows(data.row_numbers[unusable]))
    if len(groups) > MOST_TRENDS:
        yield MANY_FITS()
    elif (unfitted := np.array([name not in trends for name in groups.names])).any():
        yield NO_FIT(_places(groups, unfitted))
    elif len(groups) == 1 and _se_ratio(data, settings.fit) > MOST_SE_RATIO:
        is_positive = min(np.nanmin(data.values), np.nanmin(data.x)) > 0
        power_helps = is_positive and _se_ratio(data, "power") <= MOST_SE_RATIO
        yield UNEVEN_SCATTER(remedy=Offer("Fit a power", {"fit": "power"}) if power_helps else None)


def _se_ratio(data: SummaryData, kind: TrendKind) -> float:
    return slope_se_ratio(data.x, data.values, kind, data.frequencies)


def width_notes(data: SummaryData, settings: SummarySettings, width: float) -> Iterator[Note]:
    if data.is_numeric and settings.class_width and settings.class_width != width:
        asked = format_exact(settings.class_width)
        yield CLASSES_WIDENED(asked=asked, most=MOST_CLASSES, width=format_exact(width))
