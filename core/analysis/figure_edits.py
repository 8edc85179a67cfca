"""What a user changes about a figure. It is saved under the names of its panels and series."""

from typing import Annotated, Literal

from msgspec import Meta

from crabwise.core.analysis.figure import Dash, LegendPlace, Range, Symbol
from crabwise.core.analysis.figure_style import Style
from crabwise.core.common.records import Record

# Stands for a panel's name, in edits that are made to every panel.
ALL_PANELS = "*"
MOST_COLUMNS = 12
Rgb = Annotated[str, Meta(pattern="^#[0-9a-f]{6}$")]
Share = Annotated[float, Meta(ge=0, le=1)]
Columns = Annotated[int, Meta(ge=1, le=MOST_COLUMNS)]


class _Edits(Record, frozen=True, omit_defaults=True):
    """None leaves a thing as the method drew it."""


class AxisEdits(_Edits, frozen=True):
    label: str | None = None
    range: Range = (None, None)
    is_log: bool | None = None


class PanelEdits(_Edits, frozen=True):
    title: str | None = None
    x: AxisEdits = AxisEdits()
    y: AxisEdits = AxisEdits()
    colour: AxisEdits = AxisEdits()


class SeriesEdits(_Edits, frozen=True):
    name: str | None = None
    rgb: Rgb | None = None
    symbol: Symbol | Literal["none"] | None = None
    dash: Dash | Literal["none"] | None = None
    hidden: bool = False


class GroupStyle(_Edits, frozen=True):
    """How a site, a sex or another label is drawn in every figure of the project."""

    rgb: Rgb | None = None
    symbol: Symbol | None = None
    name: str | None = None


class ReferenceLine(_Edits, frozen=True):
    """With `to`, a band."""

    along: Literal["x", "y"]
    at: float
    to: float | None = None
    text: str = ""
    panel: str = ALL_PANELS


class FreeLabel(_Edits, frozen=True):
    text: str
    across: Share = 0.02
    up: Share = 0.98
    # Blank for the first.
    panel: str = ""


class FigureEdits(_Edits, frozen=True):
    title: str | None = None
    panels: dict[str, PanelEdits] = {}  # noqa: RUF012  (msgspec gives each record its own)
    style: Style | None = None
    caption: str | None = None
    # Whether the caption ends with the subject, the filters and n, which follow the data.
    states_sample: bool = True
    # By each series' id.
    series: dict[str, SeriesEdits] = {}  # noqa: RUF012
    # Groups and categories that come first, in this order; and those that are called otherwise.
    order: tuple[str, ...] = ()
    names: dict[str, str] = {}  # noqa: RUF012
    legend: LegendPlace | None = None
    lines: tuple[ReferenceLine, ...] = ()
    labels: tuple[FreeLabel, ...] = ()
    italics: tuple[str, ...] = ()
    # All its surveys, stations or plots at once, in place of one at a time.
    as_grid: bool = False
    columns: Columns | None = None
    # In a grid, each panel's y axis follows its own data.
    free_y: bool = False
    # The names of panels or, in a grid, of its groups.
    hidden_panels: frozenset[str] = frozenset()
