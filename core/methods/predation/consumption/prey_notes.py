"""The notes of `consumption` on turning tonnes into numbers and ages."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell, ShowSetting
from crabwise.core.common.arrays import Mask
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.predation.consumption.inputs import (
    find_borrowing,
    list_measured,
    species_named,
)
from crabwise.core.methods.predation.consumption.settings import ConsumptionSettings
from crabwise.core.methods.predation.inputs import name_key
from crabwise.core.methods.predation.notes import show_first_cell
from crabwise.core.predation.composition import CompositionGap
from crabwise.core.predation.consumption import ENOUGH_MEASURED, Consumption, PredatorGroups

_SHOW_WEIGHT = ShowSetting("Enter a and b", "weight_a")
OTHER_YEARS = NoteKind(
    "prey-sizes-of-other-years",
    "caution",
    "{borrowing} Numbers and ages can be far out if the prey were of other sizes.",
    ShowCell("See the prey sizes", "prey_sizes"),
    "row",
)
_GAPS: dict[CompositionGap, NoteKind] = {
    "no_sample": NoteKind(
        "no-prey-sizes",
        "info",
        "There are no numbers eaten. They need measured prey, or the weight of one eaten.",
        ShowCell("Enter the weight of one", "groups", "mean_weight_g"),
        "row",
    ),
    "no_weights": NoteKind(
        "no-prey-weights",
        "info",
        "There are no numbers eaten. They need a and b of prey weight = a·widthᵇ.",
        _SHOW_WEIGHT,
        "row",
    ),
    "no_age_key": NoteKind(
        "no-prey-age-key",
        "info",
        "There are no ages. They need the widths at which each begins.",
        ShowSetting("Enter the widths", "age_widths"),
        "row",
    ),
}
FEW_MEASURED = NoteKind(
    "few-prey-measured",
    "caution",
    f"Fewer than {ENOUGH_MEASURED} prey were measured. If the few large ones were missed, the "
    "number eaten is too high.",
    noun="row",
)
ONE_SET_OF_CONSTANTS = NoteKind(
    "one-set-of-prey-constants",
    "caution",
    "The {what} in the settings can only be one prey's, so they are not used for {prey}. {advice}",
)
_OWN_WEIGHTS = "Give each its own a and b in the sheet."
_OWN_AGES = "For a prey's ages, filter to that prey."
TAKEN_FOR = NoteKind(
    "prey-taken-for-species",
    "caution",
    "{prey} is taken for {species} ({latin}) by its name. If it is another species, enter its own "
    "weights and ages.",
    _SHOW_WEIGHT,
)
KNOWN_BY_NAME = NoteKind(
    "prey-known-by-name",
    "info",
    "Weights and ages that were not given are those known for {species}. Those weights "
    "are of males.",
)


def _show_own_weight(data: SheetData, rows: Mask) -> ShowCell:
    cell = show_first_cell("groups", data, rows, "weight_a", "Enter each prey's a and b")
    return replace(cell, partners=("weight_b",))


def sample_notes(
    data: SheetData, groups: PredatorGroups, eaten: Consumption, borrowing: Sequence[str]
) -> Iterator[Note]:
    ate, gaps = eaten.tonnes.value != 0, np.array([each.gap for each in eaten.compositions], object)
    if borrowing:
        rows = find_borrowing(groups, eaten)
        yield OTHER_YEARS(data.row_numbers[rows], borrowing=" ".join(borrowing))
    are_several = len(list_measured(data, groups.prey)) > 1
    for gap, kind in _GAPS.items():
        if not (rows := ate & (gaps == gap)).any():
            continue
        note, prey = kind(data.row_numbers[rows]), tuple(dict.fromkeys(data["prey"][rows]))
        if are_several and gap == "no_weights":
            note = replace(note, places=prey, noun="", remedy=_show_own_weight(data, rows))
        elif are_several and gap == "no_age_key":
            note = replace(
                note, places=prey, noun="", remedy=None, message=f"{note.message} {_OWN_AGES}"
            )
        yield note
    measured = np.array([each.measured for each in eaten.compositions])
    from_widths = np.isnan(data["mean_weight_g"]) & (eaten.numbers.value > 0)
    if (rows := from_widths & (measured < ENOUGH_MEASURED)).any():
        yield FEW_MEASURED(data.row_numbers[rows])


def species_notes(
    data: SheetData,
    names: Mapping[str, Sequence[str]],
    groups: PredatorGroups,
    settings: ConsumptionSettings,
) -> Iterator[Note]:
    """On whose constants turn the measured widths into weights and ages."""
    measured = list_measured(data, groups.prey)
    if are_several := len(measured) > 1:
        yield from _note_unused_constants(data, groups, settings)
    has_own_weights = np.isfinite(data["weight_a"]) | bool(settings.weight_a and not are_several)
    known = {}
    for prey in measured:
        if has_own_weights[data["prey"] == prey].all() and settings.age_widths and not are_several:
            continue
        name = "".join(names[prey][:1])
        if not (species := species_named(name)):
            continue
        words, latin = name_key(name), name_key(species.latin.split()[-1])
        # A grooved Tanner crab is another species.
        if latin <= words or words <= name_key(f"{species.name} {species.latin} crabs"):
            known[species.name] = f"{species.name} ({species.latin})"
        else:
            yield TAKEN_FOR(prey=quote(name), species=species.name, latin=species.latin)
    if known:
        yield KNOWN_BY_NAME(species=join_words(known.values()))


def _note_unused_constants(
    data: SheetData, groups: PredatorGroups, settings: ConsumptionSettings
) -> Iterator[Note]:
    """Of several prey, those that would have taken the settings, and have other constants."""
    species = [prey.species for prey in groups.prey]
    is_measured = np.array([len(prey.widths) > 0 for prey in groups.prey])
    pair, ages = (settings.weight_a, settings.weight_b), settings.age_widths
    differs = np.array([(each.weight_a, each.weight_b) != pair for each in species])
    rows = is_measured & differs & np.isnan(data["weight_a"]) & np.isnan(data["mean_weight_g"])
    if settings.weight_a and rows.any():
        prey, remedy = _list_prey(data, rows), _show_own_weight(data, rows)
        yield ONE_SET_OF_CONSTANTS((), remedy, what="a and b", prey=prey, advice=_OWN_WEIGHTS)
    if ages and (rows := is_measured & np.array([s.age_widths != ages for s in species])).any():
        yield ONE_SET_OF_CONSTANTS(what="ages", prey=_list_prey(data, rows), advice=_OWN_AGES)


def _list_prey(data: SheetData, rows: Mask) -> str:
    return join_words(map(quote, dict.fromkeys(data["prey"][rows])), joint="or")
