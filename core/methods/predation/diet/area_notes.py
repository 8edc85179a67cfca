"""The notes of `diet` on the areas that the user drew."""

from collections.abc import Iterator, Sequence

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowSetting
from crabwise.core.common.text import format_large, format_percent, join_words, quote
from crabwise.core.methods.predation.diet.inputs import DietFindings, list_area_labels
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.inputs import name_key

_SHOW_AREAS = ShowSetting("See the areas", "areas")
AREAS_UNUSED = NoteKind(
    "areas-unused",
    "info",
    "Your areas for {labels} are not used, since no such prey and year is followed here.",
    _SHOW_AREAS,
)
AREA_UNSAMPLED = NoteKind(
    "area-unsampled",
    "caution",
    "Of the {km2} km² that were outlined, {percent} % lies over {km} km from any haul. The share "
    "says nothing of that water, so the predators there should not count in what is eaten.",
    _SHOW_AREAS,
)
AREA_ON_LAND = NoteKind(
    "area-on-land",
    "data",
    "The outline is {percent} % land, according to the coastline. Only the hauls inside it count.",
    _SHOW_AREAS,
)
# A corner that is moved a little, or a side that crosses an island, stays below this share.
_MOST_STRAYED = 0.1


def area_notes(every: Sequence[DietFindings], settings: DietSettings) -> Iterator[Note]:
    labels = (list_area_labels(each.prey, diet.year) for each in every for diet in each.diets)
    used = {name_key(label) for own in labels for label in own}
    if unused := [quote(label) for label, _ in settings.areas if name_key(label) not in used]:
        yield AREAS_UNUSED(labels=join_words(unused, 3))
    drawn = {
        list_area_labels(each.prey, year)[0]: area
        for each in every
        for year, area in each.own_areas.items()
    }
    # The worst is first, since a folded note keeps its numbers.
    for label, area in sorted(drawn.items(), key=lambda pair: -pair[1].unsampled_share):
        if area.unsampled_share > _MOST_STRAYED:
            percent, km = format_percent(area.unsampled_share), f"{area.reach_km:,.0f}"
            yield AREA_UNSAMPLED([label], km2=format_large(area.km2), percent=percent, km=km)
    for label, area in sorted(drawn.items(), key=lambda pair: -pair[1].land_share):
        if area.land_share > _MOST_STRAYED:
            yield AREA_ON_LAND([label], percent=format_percent(area.land_share))
