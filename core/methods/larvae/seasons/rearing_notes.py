"""What `larvae` says where its rearing tables cannot follow the water."""

from collections.abc import Iterator

from crabwise.core.analysis.notes import Note
from crabwise.core.analysis.remedies import ShowSetting
from crabwise.core.common.text import format_percent, join_words
from crabwise.core.larvae.diagnostics import SurfaceExceedance, find_exceedances, find_plateau
from crabwise.core.larvae.seasons import SeasonSimulation
from crabwise.core.methods.larvae.seasons.inputs import Overlay
from crabwise.core.methods.larvae.seasons.notes import place_of, station_note
from crabwise.core.methods.larvae.seasons.wording import describe_scenario
from crabwise.core.methods.larvae.sheets import UNITS

_EDGE = (
    "The values at the table's edge were used: the real ones may differ, and seasons come out "
    "too alike, so a narrow interval is an artefact."
)
_LEVEL = (
    "Warm and cold seasons then come out alike, so a flat line or a narrow interval is an "
    "artefact of the table, and warming may seem to do little."
)
OFTEN_BEYOND_TABLE = station_note(
    "often-beyond-rearing-table",
    "caution",
    f"The water is often unlike any in which larvae were reared: {{limits}}. {_EDGE}",
    f"On over a tenth of days, the water is unlike any in which larvae were reared. {_EDGE}",
)
BEYOND_TABLE = station_note(
    "beyond-rearing-table",
    "info",
    "The water is outside the rearing tables: {limits}. The values at the edge were used.",
    "The water is outside the rearing tables on a tenth of days or fewer, or is only saltier than "
    "they go, as the open sea is. The values at the edge were used.",
)
LEVEL_TABLE = station_note(
    "level-rearing-table",
    "caution",
    "The table of days gives one time from {low:g} to {high:g} °C, where the water is on "
    f"{{shares}}. {_LEVEL}",
    f"On most days, the table of days gives the same time for warmer and cooler water. {_LEVEL}",
    ShowSetting("See the table", "days_to_megalopa"),
)


def rearing_notes(overlay: Overlay, assumed: bool) -> Iterator[Note]:
    """The cautions are for every scenario that is shown, since the answer gives them all."""
    place, biology = place_of(overlay[0].station), overlay[0].biology
    # The assumed table states limits, so it holds beyond its edges by definition.
    surfaces = [biology.days] if assumed else [biology.days, biology.survival]

    def name(simulation: SeasonSimulation) -> str:
        return f" ({describe_scenario(simulation.scenario)})" * (len(overlay) > 1)

    for kind, is_material in ((OFTEN_BEYOND_TABLE, True), (BEYOND_TABLE, False)):
        limits = dict.fromkeys(
            _describe(exceedance) + name(simulation) * is_material
            for simulation in (overlay if is_material else overlay[:1])
            for surface in surfaces
            for exceedance in find_exceedances(simulation, surface)
            if exceedance.is_material == is_material
        )
        if limits:
            yield kind(place, limits=join_words(limits))
    if level := {each: found for each in overlay if (found := find_plateau(each))}:
        shares = (f"{format_percent(p.share)} % of days{name(each)}" for each, p in level.items())
        low, high = min(p.low for p in level.values()), max(p.high for p in level.values())
        yield LEVEL_TABLE(place, low=low, high=high, shares=join_words(shares))


def _describe(exceedance: SurfaceExceedance) -> str:
    unit, share = UNITS[exceedance.variable], format_percent(exceedance.share)
    return f"{exceedance.side} {exceedance.edge:g} {unit} on {share} % of days"
