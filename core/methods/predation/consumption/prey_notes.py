"""The notes of `consumption` on turning tonnes into numbers and ages."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell, ShowSetting
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.predation.consumption.inputs import species_named
from crabwise.core.methods.predation.consumption.settings import ConsumptionSettings
from crabwise.core.methods.predation.inputs import name_key
from crabwise.core.predation.composition import CompositionGap
from crabwise.core.predation.consumption import ENOUGH_MEASURED, Consumption, PredatorGroups

_SHOW_WEIGHT = ShowSetting("Enter a and b", "weight_a")
_GAPS: dict[CompositionGap, NoteKind] = {
    "other_years": NoteKind(
        "prey-sizes-of-other-years",
        "caution",
        "No prey was measured, so the other years' sizes were used. Numbers and ages can be far "
        "out if the prey were of other sizes that year.",
        ShowCell("See the prey sizes", "prey_sizes"),
        "row",
    ),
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
    "The prey's weights or ages in the settings are used for {prey} alike. Filter to the prey "
    "that they are for.",
    _SHOW_WEIGHT,
)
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
    "Weights and ages that the settings leave blank are those known for {species}. Those weights "
    "are of males.",
)


def sample_notes(data: SheetData, eaten: Consumption) -> Iterator[Note]:
    ate, gaps = eaten.tonnes.value != 0, np.array([each.gap for each in eaten.compositions], object)
    for gap, kind in _GAPS.items():
        if (rows := ate & (gaps == gap)).any():
            yield kind(data.row_numbers[rows])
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
    rows = {data["prey"][at]: at for at, prey in enumerate(groups.prey) if len(prey.widths)}
    if len(rows) > 1 and (settings.weight_a or settings.age_widths):
        yield ONE_SET_OF_CONSTANTS(prey=join_words(map(quote, rows)))
    if settings.weight_a and settings.age_widths:
        return
    known = {}
    for prey in rows:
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
