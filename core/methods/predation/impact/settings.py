"""The setting of `impact`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice
from crabwise.core.analysis.settings import Settings

StockUnit = Literal["same", "numbers", "tonnes"]


class ImpactSettings(Settings):
    unit: Choice[StockUnit] = Choice(
        label="Stock and eaten are in",
        default="same",
        options={"same": "The same unit", "numbers": "Numbers of animals", "tonnes": "Tonnes"},
        help="A table from “How many do they eat?” has both the number and the tonnes eaten. This "
        "picks the one that matches your stock.",
        source="Your sheet",
    )
