"""The settings of `larvae-theory`."""

from dataclasses import replace

from crabwise.core.analysis.setting_kinds import Choice, DayOfYear, Number, SmallTable
from crabwise.core.analysis.settings import Condition
from crabwise.core.methods.larvae.seasons.settings import MORTALITY, PAPER, SETTLES_AT
from crabwise.core.methods.larvae.sheets import DEPTH, FLAGS

FROM_STATION = {"temperature_shape": ("station",)}
_ILLUSTRATIVE = "An illustration, after the paper's Figure 4"


def _days(name: str, label: str, default: int, most: int, help: str, when: Condition) -> Number:
    return Number(
        name=name,
        label=label,
        unit="days",
        default=default,
        low=0 if name == "peak_day" else 1,
        high=2000,
        slider=(0 if name == "peak_day" else 1, most, 1),
        help=help,
        source=_ILLUSTRATIVE,
        when=when,
    )


SETTINGS = (
    Choice(
        name="temperature_shape",
        label="Shape",
        default="ramps",
        options={
            "ramps": "Low, up, high, down, low",
            "sine": "A sine over the year",
            "station": "A station's seasonal mean",
        },
        help="How the temperature changes over time.",
        source=PAPER,
        section="Temperature",
    ),
    *(
        Number(
            name=f"{end}_temperature",
            label=label,
            unit="°C",
            default=default,
            low=-2,
            high=40,
            slider=(5, 25, 0.1),
            help="Make the two the same for a constant temperature.",
            source=_ILLUSTRATIVE,
            when={"temperature_shape": ("ramps", "sine")},
        )
        for end, label, default in (("low", "Low", 10.0), ("high", "High", 15.0))
    ),
    _days(
        "phase_days",
        "Each phase",
        200,
        400,
        "How long each of the five phases lasts.",
        {"temperature_shape": ("ramps",)},
    ),
    DayOfYear(
        name="warmest_day",
        label="Warmest day",
        default="08-15",
        help="When the sine is at its top.",
        source="Late summer in the north",
        when={"temperature_shape": ("sine",)},
    ),
    replace(FLAGS, section="", when=FROM_STATION),
    replace(DEPTH, when=FROM_STATION),
    Choice(
        name="hatching_shape",
        label="Shape",
        default="constant",
        options={"constant": "Constant", "pulses": "Pulses", "normal": "One normal peak"},
        help="How the hatching rate changes over time. At its highest it is 1.",
        source=PAPER,
        section="Hatching",
    ),
    _days("pulse_every", "Every", 60, 200, "From pulse to pulse.", {"hatching_shape": ("pulses",)}),
    _days(
        "pulse_days", "Lasting", 15, 100, "Each pulse's length.", {"hatching_shape": ("pulses",)}
    ),
    _days(
        "peak_day",
        "Peak after",
        200,
        1000,
        "From the start. For a yearly cycle that is 1 January, and the peak comes every year.",
        {"hatching_shape": ("normal",)},
    ),
    _days("spread_days", "SD", 30, 100, "The peak's width.", {"hatching_shape": ("normal",)}),
    replace(MORTALITY, label="Rate", slider=(0, 0.2, 0.001), section="Mortality"),
    Choice(
        name="mortality_follows",
        label="When it follows temperature",
        default="q10",
        options={"q10": "It rises by a factor, Q10", "development": "It keeps step with growth"},
        help="In step with development, survival is the same at every temperature.",
        source="The paper's formula is not legible, so this is a choice",
    ),
    Number(
        name="q10",
        label="Q10",
        default=2.0,
        low=0.1,
        high=10,
        slider=(0.5, 5, 0.1),
        help="How many times higher mortality is in water 10 °C warmer.",
        source="A common rule of thumb",
        when={"mortality_follows": ("q10",)},
    ),
    Number(
        name="reference_temperature",
        label="Rate applies at",
        unit="°C",
        default=12.5,
        low=-2,
        high=40,
        help="The temperature at which both kinds of mortality have the rate above.",
        source="Midway between the default low and high",
    ),
    SmallTable(
        name="days_to_megalopa",
        label="Days from hatching to megalopa",
        default=((10.0, 69.4), (15.0, 38.7), (20.0, 35.0)),
        headers=("°C", "Days"),
        aliases={"°C": ("temperature", "temp"), "Days": ("duration", "days to megalopa")},
        help="A monotone curve through these points gives the development rate.",
        source="Sulkin and McKeen 1989, for Dungeness crab",
        section="Species",
    ),
    SETTLES_AT,
)
