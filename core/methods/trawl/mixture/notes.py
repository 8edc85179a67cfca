"""The notes of `mixture` on its data, its ages and its biomass."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting
from crabwise.core.common.text import format_exact, format_percent, join_words
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.methods.trawl.mixture.inputs import LengthRecords
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.methods.trawl.mixture.sheets import OPEN_ENDS
from crabwise.core.methods.trawl.mixture.wording import sample_place
from crabwise.core.methods.trawl.total_notes import gap_notes
from crabwise.core.trawl.mixture.strays import MATERIAL_SHARE, share_of_weight
from crabwise.core.trawl.mixture.year_classes import (
    AgeComposition,
    LengthSample,
    is_too_large_to_age,
)

_ENTER_GROWTH = ShowSetting("Enter the growth curve", "l_infinity")
_ONE_STRAY = (
    "The animal of {sizes} mm is far from all the others, so it is in no year-class and takes none "
    "of the biomass. Check its length."
)
_SEVERAL_STRAYS = (
    "The animals of {sizes} mm are far from all the others, so they are in no year-class and take "
    "none of the biomass. Check their lengths."
)
_HEAVY = "By the lengths as typed, this leaves out {percent} % of the weight."

STRAYS = NoteKind("stray-lengths", "data")
HEAVY_STRAYS = NoteKind("stray-lengths", "caution")
NUMBERS_NOT_WHOLE = NoteKind(
    "length-counts-not-whole",
    "caution",
    "The numbers are not whole, so they may be raised or percentages. The intervals and the number "
    "of year-classes are only right for the numbers that were measured.",
)
OPEN_CLASS = NoteKind(
    "open-class-left-out",
    "caution",
    "The {end} class is open, so the lengths seem to be the {side} edges of classes. They were not "
    "read so, which leaves out that class and shifts every mean.",
)
_OPEN_WORDS = {"upper_edges": ("last", "upper"), "lower_edges": ("first", "lower")}
SPECIMENS_UNUSED = NoteKind(
    "specimens-unused", "info", "The sheet of lengths was used, and not the survey's specimens."
)
NOT_AGED = NoteKind(
    "year-classes-not-aged",
    "info",
    "No ages are given, since these animals outgrow the growth curve's final length of "
    "{l_infinity:g} mm. Enter their own curve to get ages.",
    _ENTER_GROWTH,
)
TOO_LARGE_TO_AGE = NoteKind(
    "too-large-to-age",
    "caution",
    "A year-class is near or above the growth curve's final length of {l_infinity:g} mm, so its "
    "age is missing or means little. If the curve is not these animals', all the ages are wrong.",
    _ENTER_GROWTH,
)
NO_BIOMASS = NoteKind(
    "no-biomass-to-split",
    "info",
    "The survey has no area, so there are only shares of biomass. For tonnes, enter the area or "
    "the biomass.",
    ShowSetting("Enter the area", "area_km2"),
)
ONE_BIOMASS = NoteKind(
    "one-biomass-many-groups",
    "info",
    "The biomass that you typed was not used, since it cannot be split among several groups. "
    "Filter to the group that it is for.",
)
RELATIVE_WEIGHTS = NoteKind(
    "relative-biomass-shares",
    "info",
    "No animal was weighed, so shares of biomass take weight as length to the power {b:g}.",
    ShowSetting("Enter a and b", "weight_a"),
)


def open_class_notes(sheet: SheetData, settings: MixtureSettings) -> Iterator[Note]:
    """Not if both ends are open, since then no setting suits."""
    lengths = sheet.every_row["length"][~sheet.filtered] if len(sheet) else sheet["length"]
    suited = [name for name, edge in OPEN_ENDS.items() if (lengths == edge).any()]
    if len(suited) == 1 and settings.lengths_are not in suited:
        end, side = _OPEN_WORDS[suited[0]]
        offer = Offer(f"Read as {side} edges", {"lengths_are": suited[0]})
        yield OPEN_CLASS(remedy=offer, end=end, side=side)


def stray_notes(
    sheet: SheetData, records: LengthRecords, samples: Sequence[LengthSample]
) -> Iterator[Note]:
    for sample in (each for each in samples if len(each.strays)):
        lengths, in_group = records.length[sample.strays], records.group == sample.group
        is_one = records.measured[sample.strays].sum() <= 1
        sizes = join_words(map(format_exact, np.unique(lengths)))
        text = (_ONE_STRAY if is_one else _SEVERAL_STRAYS).format(sizes=sizes)
        curve = records.weight_curves.for_sex(sample.sex)
        share = share_of_weight(sample.strays, in_group, records.length, records.abundance, curve)
        kind = HEAVY_STRAYS if share > MATERIAL_SHARE else STRAYS
        if kind is HEAVY_STRAYS:
            text = f"{text} {_HEAVY.format(percent=format_percent(share))}"
        places = [sample_place(sample)] if len(samples) > 1 else []
        yield kind.worded(text, places, _go_to(sheet, records, sample.strays[lengths.argmax()]))


def _go_to(sheet: SheetData, records: LengthRecords, at: int) -> ShowCell:
    """A survey's records leave out some of the sheet's rows, so the row is found by its values."""
    group = sheet["group" if records.sheet == "lengths" else "survey"]
    alike = (sheet["length"] == records.length[at]) & (sheet["sex"] == records.sex[at])
    likeness = alike * (1 + (group == records.group[at]))
    return ShowCell(
        "Go to the cell", records.sheet, "length", int(sheet.row_ids[likeness.argmax()])
    )


def source_notes(
    sheets: Mapping[str, SheetData], records: LengthRecords, settings: MixtureSettings
) -> Iterator[Note]:
    if (records.measured % 1).any():
        yield NUMBERS_NOT_WHOLE(remedy=ShowCell("See the numbers", records.sheet, "count"))
    if len(sheets["lengths"]) and len(sheets["specimens"]):
        yield SPECIMENS_UNUSED()
    if series := records.series:
        yield from series.notes
        if settings.biomass_t is None:
            yield from gap_notes(series, series.surveys, series.catches.kg / 1000, "t")
        if not series.has_area and settings.biomass_t is None:
            yield NO_BIOMASS()


def age_notes(
    compositions: Sequence[AgeComposition], growth: VonBertalanffy | None, settings: MixtureSettings
) -> Iterator[Note]:
    year_classes = [each for composition in compositions for each in composition.year_classes]
    if growth and any(is_too_large_to_age(each, growth) for each in year_classes):
        yield TOO_LARGE_TO_AGE(l_infinity=growth.l_infinity)
    elif year_classes and not growth:
        yield NOT_AGED(l_infinity=settings.growth.l_infinity)


def biomass_notes(
    compositions: Sequence[AgeComposition], records: LengthRecords, settings: MixtureSettings
) -> Iterator[Note]:
    if not compositions:
        return
    if settings.biomass_t is not None and (records.group != records.group[0]).any():
        yield ONE_BIOMASS()
    if records.weight_curves.is_relative:
        yield RELATIVE_WEIGHTS(b=records.weight_curves.for_sex("").b)
