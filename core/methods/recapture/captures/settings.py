"""The settings that both open models have."""

from crabwise.core.analysis.setting_kinds import Choice, NumberList
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.recapture.captures import sheets
from crabwise.core.methods.shared.capture_log.occasions import OccasionSettings

DAYS_IN = {"day": 1, "week": 7, "month": 30.4375, "year": 365.25}


class TimeSettings(Settings):
    """When the occasions of an open population were."""

    occasions = Include(OccasionSettings)
    intervals = NumberList(
        label="Times between occasions",
        unit="in the unit of survival",
        default=(),
        low=1e-6,
        when={"layout": (sheets.HISTORIES.name, sheets.COLUMNS.name, sheets.METHOD_B.name)},
        help="One number for each gap. Their unit is then asked for. Left blank, survival is for "
        "one gap.",
        source="Equal gaps",
    )
    time_unit = Choice(
        label="Survival per",
        default="month",
        options={unit: unit.capitalize() for unit in DAYS_IN},
        qualifies="intervals",
        help="The unit for survival, where the log's dates or the times between "
        "occasions are known.",
        source="A month of 30.44 days",
    )
