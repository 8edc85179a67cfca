"""The settings of `summary`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, Columns, OptionalNumber
from crabwise.core.analysis.settings import Settings
from crabwise.core.stats.bins import Period
from crabwise.core.stats.descriptive import MeanLimits, TrendKind

SeriesStatistic = Literal["mean", "sum", "n"]


class SummarySettings(Settings):
    value = Columns(
        label="Summarise",
        sheet="data",
        or_own=("number", "date"),
        most=1,
        default=(),
        help="Numbers are averaged; labels are counted.",
        source="The Value column, if there is one",
    )
    frequency = Columns(
        label="Frequency",
        sheet="data",
        kind="number",
        low=0,
        most=1,
        default=(),
        blank="Each row counts once",
        help="The column that says how many animals each row stands for.",
        source="None",
    )
    by = Columns(
        label="Grouped by",
        sheet="data",
        or_own=("date",),
        most=3,
        default=(),
        help="Up to three columns. In boxes and bars, the first stands along the axis.",
        source="The Group column, if there is one",
    )
    against = Columns(
        label="Against",
        sheet="data",
        kind="number",
        or_own=("date",),
        most=1,
        default=(),
        help="A number for a scatter plot, or a date or year for a time series.",
        source="None",
    )
    split = Choice[Literal["colour", "panels"]](
        label="Split by",
        default="colour",
        options={"colour": "Colour", "panels": "Panels"},
        help="With panels, the last grouping gets a panel for each of its labels.",
        source="Colour",
    )
    fit = Choice[TrendKind | Literal["none"]](
        label="Fit",
        default="none",
        options={"none": "None", "linear": "Line, a + b·x", "power": "Power, a·xᵇ"},
        help="For the scatter plot, one for each group. Weight usually follows a power of size.",
        source="None",
    )
    error_bars = Choice[MeanLimits](
        label="Error bars",
        default="interval",
        options={"interval": "95 % interval", "se": "Standard error", "sd": "Standard deviation"},
        help="For means, in bars and time series. The caption says which they are.",
        source="The interval allows for small samples",
    )
    class_width = OptionalNumber(
        label="Class width",
        low=1e-12,
        help="For the histogram, in the column's own unit. Leave it blank to have it chosen.",
        source="Freedman and Diaconis 1981, rounded",
    )
    statistic = Choice[SeriesStatistic](
        label="Show",
        default="mean",
        options={"mean": "Mean", "sum": "Total", "n": "Number of records"},
        help="What the time series shows at each time.",
        source="The mean",
        section="Time series",
    )
    period = Choice[Period](
        label="For each",
        default="day",
        options={"day": "Day", "week": "Week, from Monday", "month": "Month", "year": "Year"},
        help="Dates within one period make one point, at its start.",
        source="Each day by itself",
    )
