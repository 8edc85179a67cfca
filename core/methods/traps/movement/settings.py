"""The settings of `movement`."""

from crabwise.core.analysis.setting_kinds import Number
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.shared.maps import OVERLAY


class MovementSettings(Settings):
    position_error_m = Number(
        label="Position error",
        unit="m",
        default=50,
        low=0,
        high=1e6,
        help="How far apart two records of one spot can be. A shorter move has no bearing. Where a "
        "site's position stands for all its traps, give the width of the site.",
        source="A boat's GPS, and the scope of a buoy line",
    )
    size_class_mm = Number(
        label="Size classes",
        unit="mm",
        default=20,
        low=0.1,
        high=1000,
        help="The width of the classes in the table by size.",
        source="About one moult of a large crab",
    )
    overlay = OVERLAY
