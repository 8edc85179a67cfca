"""The tables of `larvae` that give ages by stage: at sea, and in the rearing table's water."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.larvae.development import ages_in_constant_water
from crabwise.core.larvae.rearing import LarvalBiology, Rows
from crabwise.core.larvae.summaries import summarize_stages
from crabwise.core.methods.larvae.seasons.inputs import Overlay
from crabwise.core.methods.larvae.seasons.settings import LarvaeSettings
from crabwise.core.methods.larvae.seasons.tables import STATION
from crabwise.core.methods.larvae.seasons.wording import name_stages, scenario_heading

STAGES = TableSpec(
    "stages",
    "Ages by stage",
    (
        STATION,
        Field("scenario", "Scenario", "text", optional=True),
        Field("stage", "Stage", "text"),
        *with_interval(Field("age", "Age at its end", "animals", "days")),
        Field("min_age", "Youngest", "exact", "days"),
        Field("max_age", "Oldest", "exact", "days"),
        Field("duration", "Duration", "animals", "days"),
        Field("zoeal_percent", "Age over the zoeal period", "animals", "%"),
    ),
    key=("station", "scenario", "stage"),
    caption="Simulated age at the end of each larval stage, as a mean over seasons and as the "
    "extremes of any cohort, and the stage's mean duration.",
    report_fields=("station", "scenario", "stage", "age", "min_age", "max_age", "duration"),
)
REARING_AGES = TableSpec(
    "rearing_ages",
    "Ages in constant water",
    (
        Field("temperature", "Temperature", "exact", "°C"),
        Field("salinity", "Salinity", "exact", "ppt"),
    ),
    key=("temperature", "salinity"),
    caption="Age at the end of each larval stage at each temperature and salinity of the rearing "
    "table. The last zoeal stage has the table's own value, and the others follow from it.",
)


def stages_table(overlays: Sequence[Overlay]) -> Table:
    rows = []
    for overlay in overlays:
        for simulation in overlay:
            stages, heading = summarize_stages(simulation), scenario_heading(simulation.scenario)
            key = {
                "station": simulation.station.name,
                "scenario": heading or ("As recorded" if len(overlay) > 1 else None),
            }
            for name, stage in zip(name_stages(simulation.biology), stages, strict=True):
                percent = 100 * stage.age.value / stages[-2].age.value
                rows.append({**key, "stage": name, **vars(stage), "zoeal_percent": percent})
    return STAGES.from_rows(rows, "Each season is one replicate. Killed cohorts count too.")


def rearing_ages_table(settings: LarvaeSettings, biology: LarvalBiology) -> Table:
    temperature, salinity, days = np.array(
        sorted(map(tuple, cast(Rows, settings.days_to_megalopa)))
    ).T
    ages, names = ages_in_constant_water(days, biology.thresholds), name_stages(biology)
    return REARING_AGES.from_columns(
        {"temperature": temperature, "salinity": salinity},
        more={
            Field(name.lower().replace(" ", "_"), name, "exact", "days"): column
            for name, column in zip(names, ages.T, strict=True)
        },
    )
