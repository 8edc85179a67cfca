"""The settings of `catch-rate`."""

from crabwise.core.analysis.setting_kinds import Number, OptionalNumber
from crabwise.core.analysis.settings import Settings


class CatchRateSettings(Settings):
    legal_size_mm = OptionalNumber(
        constant="legal_size",
        label="Legal size",
        unit="mm",
        low=0.001,
        high=1e5,
        help="The smallest that may be landed. With it, you get the share of the catch that is "
        "this size or larger.",
        source="The rules of your fishery",
    )
    size_class_mm = Number(
        label="Size classes",
        unit="mm",
        default=5,
        low=0.01,
        high=1000,
        help="The width of each bar in the size distributions.",
        source="Usual for large crabs",
    )
