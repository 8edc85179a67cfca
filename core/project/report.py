"""The report and the plates that a user composes. They name results, and hold no numbers."""

from typing import Literal

from crabwise.core.analysis.figure_edits import Columns
from crabwise.core.analysis.figure_style import Style
from crabwise.core.common.records import Record

Paper = Literal["a4", "letter"]


class FigureRef(Record, frozen=True, omit_defaults=True):
    """The analysis may have been deleted, and undo may bring it back."""

    analysis: str
    figure: str
    # The survey, station or plot that it is drawn for; blank for the first.
    subject: str = ""


class PlateSpec(Record, frozen=True, omit_defaults=True):
    id: str
    name: str
    parts: tuple[FigureRef, ...]
    columns: Columns = 1
    # None joins the captions of its parts.
    caption: str | None = None
    style: Style | None = None


class _Item(Record, frozen=True, tag=True, omit_defaults=True):
    id: str


class HeadingItem(_Item, frozen=True, tag="heading"):
    text: str
    level: Literal[1, 2] = 1


class TextItem(_Item, frozen=True, tag="text"):
    """The user's own words. Each line is a paragraph."""

    text: str


class SummaryItem(_Item, frozen=True, tag="summary"):
    """The answer and the caveats of each analysis that the report draws on."""


class MethodsItem(_Item, frozen=True, tag="methods"):
    analysis: str


class AnswerItem(_Item, frozen=True, tag="answer"):
    analysis: str


class FigureItem(_Item, frozen=True, tag="figure"):
    figure: FigureRef


class PlateItem(_Item, frozen=True, tag="plate"):
    plate: str


class TableItem(_Item, frozen=True, tag="table"):
    analysis: str
    table: str
    # The names of the fields to show, without their limits. None shows the usual ones.
    columns: tuple[str, ...] | None = None
    caption: str | None = None


class ReferencesItem(_Item, frozen=True, tag="references"):
    """The works that the report's methods cite."""


ReportItem = (
    HeadingItem
    | TextItem
    | SummaryItem
    | MethodsItem
    | AnswerItem
    | FigureItem
    | PlateItem
    | TableItem
    | ReferencesItem
)


class Report(Record, frozen=True, omit_defaults=True):
    id: str
    # Blank for the project's name.
    title: str = ""
    authors: str = ""
    organisation: str = ""
    study_area: str = ""
    paper: Paper = "a4"
    has_appendix: bool = False
    # None until the user changes the outline, which until then follows the project's analyses.
    items: tuple[ReportItem, ...] | None = None
    # The ids of the analyses that those items lacked when they were last changed. Any other that
    # they lack is newer, and joins them. None if none is to join.
    left_out: tuple[str, ...] | None = None
