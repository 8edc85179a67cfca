"""The settings of `catch-rate`."""

from crabwise.core.analysis.setting_kinds import Number
from crabwise.core.analysis.settings import Settings


class CatchRateSettings(Settings):
    size_class_mm = Number(
        label="Size classes",
        unit="mm",
        default=5,
        low=0.01,
        high=1000,
        help="The width of each bar in the size distributions.",
        source="Usual for large crabs",
    )
