"""The settings of `larvae-theory`."""

from dataclasses import replace
from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, DayOfYear, Number, SmallTable
from crabwise.core.analysis.settings import Condition, Settings
from crabwise.core.methods.larvae.settings import MORTALITY, PAPER, SETTLES_AT, SeaReadingSettings
from crabwise.core.methods.shared.species_presets import DUNGENESS_CRAB

FROM_STATION = {"temperature_shape": ("station",)}
_RAMPS = {"temperature_shape": ("ramps",)}
_PULSES = {"hatching_shape": ("pulses",)}
_PEAK = {"hatching_shape": ("normal",)}
_ILLUSTRATIVE = "An illustration, after the paper's Figure 4"


def _days(label: str, default: int, most: int, help: str, when: Condition, low: int = 1) -> Number:
    return Number(
        label=label,
        unit="days",
        default=default,
        low=low,
        high=2000,
        slider=(low, most, 1),
        help=help,
        source=_ILLUSTRATIVE,
        when=when,
    )


class LarvaeTheorySettings(Settings):
    temperature_shape = Choice[Literal["ramps", "sine", "station"]](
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
    )
    low_temperature = Number(
        label="Low",
        unit="°C",
        default=10.0,
        low=-2,
        high=40,
        slider=(5, 25, 0.1),
        help="Make the two the same for a constant temperature.",
        source=_ILLUSTRATIVE,
        when={"temperature_shape": ("ramps", "sine")},
    )
    high_temperature = replace(low_temperature, label="High", default=15.0)
    phase_days = _days("Each phase", 200, 400, "How long each of the five phases lasts.", _RAMPS)
    warmest_day = DayOfYear(
        label="Warmest day",
        default="08-15",
        help="When the sine is at its top.",
        source="Late summer in the north",
        when={"temperature_shape": ("sine",)},
    )
    drop_flagged = replace(SeaReadingSettings.drop_flagged, section="", when=FROM_STATION)
    depth = SeaReadingSettings.depth.only_when(FROM_STATION)
    hatching_shape = Choice[Literal["constant", "pulses", "normal"]](
        label="Shape",
        default="constant",
        options={"constant": "Constant", "pulses": "Pulses", "normal": "One normal peak"},
        help="How the hatching rate changes over time. At its highest it is 1.",
        source=PAPER,
        section="Hatching",
    )
    pulse_every = _days("Every", 60, 200, "From pulse to pulse.", _PULSES)
    pulse_days = _days("Lasting", 15, 100, "Each pulse's length.", _PULSES)
    peak_day = _days(
        "Peak after",
        200,
        1000,
        "From the start. For a yearly cycle that is 1 January, and the peak comes every year.",
        _PEAK,
        low=0,
    )
    spread_days = _days("SD", 30, 100, "The peak's width.", _PEAK)
    mortality = replace(MORTALITY, slider=(0, 0.2, 0.001), section="Mortality")
    mortality_follows = Choice[Literal["q10", "development"]](
        label="When it follows temperature",
        default="q10",
        options={"q10": "It rises by a factor, Q10", "development": "It keeps step with growth"},
        help="In step with development, survival is the same at every temperature.",
        source="The paper's formula is not legible, so this is a choice",
    )
    q10 = Number(
        label="Q10",
        default=2.0,
        low=0.1,
        high=10,
        slider=(0.5, 5, 0.1),
        help="How many times higher mortality is in water 10 °C warmer.",
        source="A common rule of thumb",
        when={"mortality_follows": ("q10",)},
    )
    reference_temperature = Number(
        label="Mortality applies at",
        unit="°C",
        default=12.5,
        low=-2,
        high=40,
        help="The temperature at which both kinds of mortality have the rate above.",
        source="Midway between the default low and high",
    )
    days_to_megalopa = SmallTable(
        constant="days_by_temperature",
        label="Days from hatching to megalopa",
        default=DUNGENESS_CRAB.value("days_by_temperature"),
        headers=("°C", "Days"),
        aliases={"°C": ("temperature", "temp"), "Days": ("duration", "days to megalopa")},
        help="A monotone curve through these points gives the development rate.",
        source="Sulkin and McKeen 1989, for Dungeness crab",
        section="Species",
    )
    settles_at = SETTLES_AT

    @property
    def is_yearly(self) -> bool:
        return self.temperature_shape != "ramps"
