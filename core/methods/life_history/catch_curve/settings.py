"""The settings and the sheet of `catch-curve`."""

from dataclasses import replace
from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, OptionalNumber
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.life_history.natural_mortality import Guess
from crabwise.core.methods.life_history import settings as shared
from crabwise.core.methods.life_history.sheets import DATE, lengths_sheet

GUESSES: dict[Literal["auto"] | Guess, str] = {
    "auto": "The best that there is",
    "hamel": "Oldest age (Hamel and Cope)",
    "then-age": "Oldest age (Then et al.)",
    "then-growth": "Growth (Then et al.)",
    "pauly": "Growth and temperature (Pauly)",
}
LENGTHS = lengths_sheet(
    "Enter the sizes of the catch, one by one or with the number in each class. Samples from "
    "all through the year are pooled.",
    replace(DATE, need="optional", descriptive=True),
)


def _end(label: str, help: str) -> OptionalNumber:
    return OptionalNumber(
        label=label,
        unit="mm",
        low=0,
        high=1e5,
        help=f"The midpoint of a class, which you can drag in the plot. Blank {help}",
        source="From the data",
    )


class CatchCurveSettings(Settings):
    growth = Include(shared.GrowthSettings)
    from_size = _end("Fit from", "starts one class past the highest point.")
    to_size = _end("Fit to", "stops before the nearly empty classes, or at 85 % of L∞.")
    class_width = shared.CLASS_WIDTH
    mortality = replace(
        shared.MORTALITY, placeholder="guessed", help="If you know it. Blank takes a guess."
    )
    mortality_se = shared.MORTALITY_SE
    oldest_age = OptionalNumber(
        label="Oldest age",
        unit="years",
        low=0.1,
        high=300,
        help="That of the oldest known where there is little fishing. It gives the best guess at "
        "M.",
        source="Your own, or a published one",
    )
    temperature = OptionalNumber(
        label="Mean sea temperature",
        unit="°C",
        low=0.1,
        high=40,
        help="Over the year, where they live. It is only for Pauly's guess at M.",
        source="Your own",
    )
    guess = Choice[Literal["auto"] | Guess](
        label="Guess M from",
        default="auto",
        options=GUESSES,
        help="Of those that can be made, the first in this list is taken unless you choose.",
        source="Then and others 2015",
    )
