"""Notes on hauls of several surveys that nothing tells apart."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell, SplitBy
from crabwise.core.common.arrays import Array, Floats, Ints
from crabwise.core.common.dates import format_day
from crabwise.core.common.text import format_exact, join_words, natural_sort_key, quote
from crabwise.core.sheets.dates import parse_by_order
from crabwise.core.sheets.header_words import split_header
from crabwise.core.sheets.values import has_value
from crabwise.core.trawl.pooling import find_break, find_renumbering
from crabwise.core.trawl.survey import TrawlSurvey

POOLED_SURVEYS = NoteKind(
    "pooled-surveys",
    "blocking",
    noun="survey",
    summary="These hauls look like more than one survey. Give each its own name in the column "
    "Survey.",
)
_ADVICE = (
    "These look like different surveys, which must be estimated apart. Name each haul's survey in "
    "the column Survey; if they are one, give them one name with its year in it."
)
_SURVEY_WORDS = {"year", "yy", "yyyy", "season", "survey", "cruise", "campaign", "crucero"}
_NOT_OF_THE_HAUL = {"entered", "entry", "modified", "updated", "checked", "processed", "created"}
_MEASURES = {"time", "hour", "depth", "distance", "warp", "wire", "weight", "catch", "station"}
_YEAR = re.compile("19[5-9][0-9]|20[0-9]{2}")
_CELLS_TRIED = 20


@dataclass(frozen=True, eq=False)
class PoolingCheck:
    """Looks for signs in the hauls' numbers, and in the user's own columns."""

    hauls: SheetData
    specimens: SheetData

    def note(self, survey: TrawlSurvey, places: list[str]) -> Note | None:
        """A survey that the user has named by its year is only queried."""
        hauls, rows = self.hauls, survey.rows
        repeats = rows[find_renumbering(hauls["haul"][rows], hauls["stratum"][rows])]
        sign = next(self._signs(rows, repeats), None)
        if not sign:
            return None
        text, remedy = sign
        if _YEAR.search(survey.name):
            return POOLED_SURVEYS.worded(
                f"{text} {POOLED_SURVEYS.summary}", places, remedy
            ).as_caution()
        return POOLED_SURVEYS.worded(f"{text} {_ADVICE}", places, remedy)

    def _signs(self, rows: Ints, repeats: Ints) -> Iterator[tuple[str, ShowCell | SplitBy]]:
        breaks = {header: _break_in(readings, rows) for header, readings in self._dates.items()}
        # One cruise can run over New Year, or have two ships, and unbroken dates show that.
        is_continuous = bool(breaks) and not any(breaks.values()) and not len(repeats)
        for header, values in ({} if is_continuous else self._survey_columns).items():
            if len(labels := _distinct_labels(values[rows])) > 1:
                text = f"The column {quote(header)} has {join_words(labels, 3)}."
                # Specimens follow their hauls by number, or else need the same column.
                if len(repeats) and len(self.specimens) and header not in self.specimens.extras:
                    yield text, self._go_to(repeats[0])
                else:
                    yield text, SplitBy(f"Split by {quote(header)}", header)
        for first, last, row in filter(None, breaks.values()):
            yield (
                f"There are hauls on {format_day(first)} and {format_day(last)}.",
                self._go_to(row),
            )
        if len(repeats):
            number = self.hauls.row_numbers[repeats[0]]
            yield f"Haul numbers are used again from row {number}.", self._go_to(repeats[0])

    @property
    def may_be_one_of_several(self) -> bool:
        """Whether a filter on one of the user's columns could be picking a survey, not a place."""
        extras = self.hauls.extras
        uniform = {header for header in extras if len(_distinct_labels(extras[header])) == 1}
        by_date = bool(self._dates) and uniform <= self._dates.keys()
        return by_date or not uniform.isdisjoint(self._survey_columns)

    def _go_to(self, at: int) -> ShowCell:
        return ShowCell("Name the surveys", "hauls", "survey", int(self.hauls.row_ids[at]))

    @cached_property
    def _survey_columns(self) -> Mapping[str, Array]:
        return {h: values for h, values in self.hauls.extras.items() if _names_surveys(h, values)}

    @cached_property
    def _dates(self) -> Mapping[str, list[Floats]]:
        return {
            header: readings
            for header, values in self.hauls.extras.items()
            if _NOT_OF_THE_HAUL.isdisjoint(split_header(header))
            if (readings := _read_dates(values))
        }


def _text(value: str | float) -> str:
    return value if isinstance(value, str) else "" if np.isnan(value) else format_exact(value)


def _distinct_labels(values: Array) -> list[str]:
    return sorted(filter(None, map(_text, set(values.tolist()))), key=natural_sort_key)


def _names_surveys(header: str, values: Array) -> bool:
    """By its header, or by holding a few years that each have several hauls."""
    words = [word for word in split_header(header) if word not in ("number", "id", "name", "code")]
    if words and words[-1] in _SURVEY_WORDS:
        return True
    if not _MEASURES.isdisjoint(words):
        return False
    counts = Counter(values[has_value(values)].tolist())
    return all(count > 1 and _YEAR.fullmatch(_text(year)) for year, count in counts.items())


def _read_dates(values: Array) -> list[Floats]:
    """Days since 1970, for each order of day and month that reads the most cells."""
    tried = list(map(_text, values[has_value(values)][:_CELLS_TRIED].tolist()))
    if 2 * sum(bool(parse_by_order(text)) for text in tried) <= len(tried):
        return []
    texts = list(map(_text, values.tolist()))
    dates = {text: parse_by_order(text) for text in set(texts)}
    orders = sorted({order for each in dates.values() for order in each})
    moments = (np.array([dates[text].get(order) for text in texts], "M8[D]") for order in orders)
    readings = [(days - np.datetime64(0, "D")) / np.timedelta64(1, "D") for days in moments]
    fewest_unread = min(np.isnan(days).sum() for days in readings)
    return [days for days in readings if np.isnan(days).sum() == fewest_unread]


def _break_in(readings: list[Floats], rows: Ints) -> tuple[float, float, int] | None:
    """The days on either side, and the later haul, if the dates break however they are read."""
    breaks = [find_break(days[rows]) for days in readings]
    if not (all(breaks) and breaks[0]):
        return None
    before, after = rows[list(breaks[0])]
    return readings[0][before], readings[0][after], after
