"""The settings of `tag-growth`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import SEED, Choice, OptionalNumber
from crabwise.core.analysis.settings import Settings
from crabwise.core.common.dates import MONTHS

_BY_MOULTS = {"model": ("moults",)}
_IN_TIME = {"model": ("moults", "fabens")}
_YEARLY = _BY_MOULTS | {"moulting": ("auto", "yearly")}


class GrowthSettings(Settings):
    model: Choice[Literal["moults", "increments", "fabens"]] = Choice(
        label="Model",
        default="moults",
        options={"moults": "By moults", "increments": "One moult each", "fabens": "Smooth curve"},
        help="By moults finds how often animals moult and how much each moult adds. One moult each "
        "is Hiatt's line, for animals known to have moulted once. The smooth curve is von "
        "Bertalanffy's, fitted as Fabens did.",
        source="Crabs grow in steps",
    )
    moulting: Choice[Literal["auto", "yearly", "frequent"]] = Choice(
        label="They moult",
        default="auto",
        options={"auto": "As the data show", "yearly": "In one season", "frequent": "At any time"},
        help="In one season, an animal moults at most once a year. At any time is for animals that "
        "moult more often, or that were at liberty for under a year.",
        source="From the data",
        when=_BY_MOULTS,
    )
    legal_size_mm = OptionalNumber(
        label="Legal size",
        unit="mm",
        low=0.001,
        high=1e5,
        help="Give it to get the years that an animal takes to reach it.",
        source="The species' own, if it has one",
        constant="legal_size",
        when=_IN_TIME,
    )
    start_size_mm = OptionalNumber(
        label="Start from",
        unit="mm",
        low=0.001,
        high=1e5,
        help="Tags give no age, so years are counted from this size. Blank takes a size near the "
        "smallest released.",
        source="From the data",
        when=_IN_TIME,
    )
    reference_size_mm = OptionalNumber(
        label="Quote growth at",
        unit="mm",
        low=0.001,
        high=1e5,
        help="The size for which the answer gives growth. Blank takes the median size in the "
        "sheet, rounded.",
        source="From the data",
    )
    moult_month = Choice(
        label="Moulting season",
        default="auto",
        options={"auto": "As the data show"} | {month.lower(): month for month in MONTHS},
        help="An animal that was at liberty on the 15th of this month had a chance to moult. It "
        "needs dates.",
        source="From the data",
        when=_YEARLY,
    )
    size_class_mm = OptionalNumber(
        label="Size classes",
        unit="mm",
        low=0.01,
        high=1000,
        help="The width of the growth matrix's classes. Blank keeps the classes that the sizes are "
        "in, or takes a width that suits the scatter of the increments.",
        source="From the data",
        when=_BY_MOULTS,
    )
    measuring_error_mm = OptionalNumber(
        label="Measuring error",
        unit="mm",
        low=0,
        high=100,
        help="The standard deviation of one measurement, which tells a moult from no change. Blank "
        "judges it from the animals that seem to have shrunk.",
        source="From the data",
    )
    seed = SEED
