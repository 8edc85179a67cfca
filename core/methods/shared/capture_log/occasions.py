"""The settings that say what one occasion of a log is."""

import numpy as np

from crabwise.core.analysis.setting_kinds import Choice, DateList, Integer
from crabwise.core.analysis.settings import Settings
from crabwise.core.recapture.occasions import OccasionKind, OccasionRule

FOR_LOG = {"layout": ("log",)}


class OccasionSettings(Settings):
    occasions = Choice[OccasionKind](
        label="One occasion is",
        default="day",
        options={
            "day": "A day",
            "trip": "A trip",
            "month": "A month",
            "breaks": "Between chosen dates",
        },
        when=FOR_LOG,
        help="An animal counts once on an occasion, which should be short beside the time "
        "between them.",
        source="Each date in the log",
    )
    trip_gap_days = Integer(
        label="A trip ends after a gap of",
        unit="days",
        default=3,
        low=1,
        when={**FOR_LOG, "occasions": ("trip",)},
        help="This many days in a row with no captures part one trip from the next.",
        source="Longer than a weekend",
    )
    breaks = DateList(
        label="New occasions start on",
        default=(),
        when={**FOR_LOG, "occasions": ("breaks",)},
        help="Dates, with semicolons between them.",
        source="Your own",
    )

    @property
    def rule(self) -> OccasionRule:
        breaks = np.array(self.breaks, "datetime64[D]").astype(float)
        return OccasionRule(self.occasions, self.trip_gap_days, tuple(breaks))
