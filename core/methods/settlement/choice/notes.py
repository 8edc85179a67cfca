"""What `habitat-choice` says about its simulation, and about comparing field counts with it."""

from collections.abc import Iterator
from typing import Any

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowSetting
from crabwise.core.common.text import count_of, format_significant
from crabwise.core.methods.settlement.choice.inputs import (
    Comparison,
    FieldCounts,
    is_papers_design,
    plot_adults,
)
from crabwise.core.methods.settlement.choice.settings import HabitatChoiceSettings
from crabwise.core.methods.settlement.notes import assumptions_note, species_notes
from crabwise.core.methods.settlement.wording import name_pulse
from crabwise.core.settlement.field_comparison import (
    LEAST_PULSE_ROWS,
    LEAST_PULSE_SETTLERS,
    LEAST_SETTLERS,
    Mismatch,
    find_thin_pulses,
    lack_of_fit_p,
)
from crabwise.core.settlement.simulation import PUBLISHED, ChoiceResults

_LEAST_REPLICATES = 20
_POOR_FIT_P = 0.01
_WITHOUT_COUNTS = Offer("Simulate without the counts", {"compare": False})

FEW_FIELD_SETTLERS = NoteKind(
    "too-few-settlers-to-compare",
    "blocking",
    "The counts cannot be compared with the simulation, having {settlers} on {plots}. That "
    "takes {least} settlers, in pulses of at least {pulse_settlers} on {pulse_plots} or more "
    "plots. Count more, or only simulate, on your own patches.",
)
ONE_DENSITY = NoteKind(
    "one-field-density",
    "blocking",
    "The counts cannot be compared with the simulation, since a pulse's plots all have the "
    "same number of adults. Count plots across a range of adults.",
    _WITHOUT_COUNTS,
)
OTHER_DENSITIES = NoteKind(
    "field-densities-not-simulated",
    "blocking",
    "The counts cannot be compared with the simulation: your plots have {fewest} to {most} "
    "adults, and the simulated curves run from {low} to {high}. Simulate on your own patches, with "
    "adults counted in the same unit.",
)
OTHER_CROWDING = NoteKind(
    "field-settlers-not-simulated",
    "blocking",
    "The counts cannot be compared with the simulation: settlers crowd each other, and "
    "average {field} on a plot but {simulated} on a simulated patch. Simulate on your own patches, "
    "with a pulse as large as yours.",
)
FEW_SIMULATED = NoteKind(
    "too-few-simulated-settlers",
    "blocking",
    "A simulated pulse of {settlers} is too small to show how settlement follows the adults. "
    "Simulate at least {least}.",
    ShowSetting("Simulate more settlers", "settlers"),
)
POOR_FIT = NoteKind(
    "no-scenario-fits",
    "caution",
    "Even the nearest scenario fits the counts clearly worse than a free curve does, so none "
    "of them may be the explanation.",
    Offer("Fit a free curve", method="settlement-counts"),
)
FEW_REPLICATES = NoteKind(
    "few-simulation-runs",
    "caution",
    "With {runs}, another seed could give quite different numbers.",
    Offer("Run 200 replicates", {"replicates": 200}),
)
THIN_PULSE = NoteKind(
    "pulse-not-compared",
    "info",
    "There are too few settlers to compare with the simulation, so these counts were left out.",
    noun="pulse",
)
SOME_OUTSIDE = NoteKind(
    "plots-beyond-simulation",
    "info",
    "Beyond the simulated densities each curve is held level, which affects {plots}.",
)
LIKE_PAPER = NoteKind(
    "differs-from-paper",
    "info",
    "With these assumptions the numbers differ from the paper's, though the pattern is the same. "
    "Nothing was tuned to close the gap.",
)
UNLIKE_PAPER = NoteKind(
    "not-the-papers-settings",
    "info",
    "The paper's values are for its own settings, which you have changed.",
)
_MISMATCHES: dict[Mismatch, NoteKind] = {
    "one_density": ONE_DENSITY,
    "outside": OTHER_DENSITIES,
    "narrow": OTHER_DENSITIES,
    "settlers_per_patch": OTHER_CROWDING,
}


def notes(
    results: ChoiceResults,
    comparison: Comparison | None,
    patches: SheetData,
    settings: HabitatChoiceSettings,
) -> Iterator[Note]:
    if comparison:
        yield from species_notes(comparison.field.sheet)
        per_patch = settings.settlers / (len(patches) or settings.habitat.patches)
        yield from _comparison_notes(comparison, per_patch, settings)
    if settings.settlers < LEAST_PULSE_SETTLERS and (not comparison or comparison.ranks):
        yield FEW_SIMULATED(
            settlers=count_of(settings.settlers, "settler"), least=LEAST_PULSE_SETTLERS
        )
    if settings.replicates < _LEAST_REPLICATES:
        yield FEW_REPLICATES(runs=count_of(settings.replicates, "run"))
    yield assumptions_note(settings.life)
    if PUBLISHED.keys() & results.keys():
        yield LIKE_PAPER() if is_papers_design(patches, settings) else UNLIKE_PAPER()


def _offer_own_plots(field: FieldCounts, settings: HabitatChoiceSettings) -> Offer:
    adults = plot_adults(field, settings)
    if adults is None:
        return _WITHOUT_COUNTS
    if not field.observed:
        return Offer("Only simulate, on my own patches", {"use_plots": True, "compare": False})
    settlers = round(field.observed.crowding * len(adults))
    settlers = int(min(max(settlers, LEAST_PULSE_SETTLERS), HabitatChoiceSettings.settlers.high))
    if settings.use_plots and settings.settlers == settlers:
        return _WITHOUT_COUNTS
    return Offer("Simulate on my own patches", {"use_plots": True, "settlers": settlers})


def _comparison_notes(
    comparison: Comparison, per_patch: float, settings: HabitatChoiceSettings
) -> Iterator[Note]:
    field, overlap = comparison.field, comparison.overlap
    if not (overlap and (observed := field.observed)):
        yield FEW_FIELD_SETTLERS(
            remedy=_offer_own_plots(field, settings),
            settlers=count_of(int(field.settlers.sum()), "settler"),
            plots=count_of(int((field.settlers > 0).sum()) or len(field.settlers), "plot"),
            least=LEAST_SETTLERS,
            pulse_settlers=LEAST_PULSE_SETTLERS,
            pulse_plots=LEAST_PULSE_ROWS,
        )
        return
    if overlap.mismatch:
        low, high = (format_significant(each, 2) for each in overlap.simulated_range)
        gaps: dict[str, Any] = {
            "fewest": f"{observed.adults.min():g}",
            "most": f"{observed.adults.max():g}",
            "field": format_significant(observed.crowding, 2),
            "simulated": format_significant(per_patch, 2),
        }
        kind = _MISMATCHES[overlap.mismatch]
        yield kind(
            remedy=kind.remedy or _offer_own_plots(field, settings), low=low, high=high, **gaps
        )
        return
    if lack_of_fit_p(observed, comparison.ranks[0]) < _POOR_FIT_P:
        yield POOR_FIT()
    if thin := field.pulse[find_thin_pulses(field.settlers, field.pulse)].tolist():
        yield THIN_PULSE(map(name_pulse, dict.fromkeys(thin)))
    if overlap.rows_outside:
        yield SOME_OUTSIDE(plots=count_of(overlap.rows_outside, "plot"))
