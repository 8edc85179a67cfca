"""Notes on a survey's catches, and on the specimens that were measured from them."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import ShowCell, ShowSetting
from crabwise.core.common.arrays import Mask
from crabwise.core.common.text import count_of, join_words, name_items
from crabwise.core.methods.trawl.notes import MATERIAL_SHARE
from crabwise.core.trawl.catches import TrawlCatches

SPECIMENS_POOLED = NoteKind(
    "specimens-pooled",
    "blocking",
    "Hauls that the filters leave out share the numbers of {hauls} that are used, so their "
    "specimens cannot be told apart. Give both sheets a column Survey, or renumber the hauls.",
    ShowCell("Name the specimens' surveys", "specimens", "survey"),
)
ORPHAN_SPECIMENS = NoteKind(
    "orphan-specimens", "data", "{count} left out, since the hauls have no {hauls} ({rows})."
)
MISSING_CATCH = NoteKind(
    "missing-catch", "data", "The catch is missing, and is not taken as zero, in {hauls}."
)
SPECIMENS_WITHOUT_CATCH = NoteKind(
    "specimens-without-catch", "data", "Specimens were measured, but the catch is 0, in {hauls}."
)
UNSAMPLED_CATCH = NoteKind(
    "unsampled-catch",
    "info",
    "No animal was measured from the catch of {hauls}, so it is taken to be like its survey's.",
)
SURVEY_WITHOUT_SPECIMENS = NoteKind(
    "survey-without-specimens",
    "caution",
    "There are no specimens, so every haul counts as a zero. If they are still to come, add them "
    "under the others.",
    ShowCell("Go to the specimens", "specimens"),
    "survey",
)
SPLIT_BY_LENGTH = NoteKind(
    "catch-split-by-length",
    "info",
    "No animal was weighed, so catches are split by a power of length.",
    ShowSetting("Enter a size–weight curve", "weight_a"),
)


def _list_hauls(hauls: SheetData, chosen: Mask) -> str:
    names = hauls.names("haul")[chosen]
    return f"{count_of(len(names), 'haul')} ({join_words(names)})"


def _go_to(sheet: str, column: str, data: SheetData, rows: Mask) -> ShowCell:
    return ShowCell("Go to the cell", sheet, column, int(data.row_ids[rows][0]))


def matching_notes(
    hauls: SheetData, specimens: SheetData, orphans: Mask, shared: Mask
) -> Iterator[Note]:
    """`shared` marks the hauls that get the specimens of another haul with the same number."""
    if shared.any():
        note = SPECIMENS_POOLED(hauls=_list_hauls(hauls, shared))
        yield note.as_caution(bool(shared.mean() <= MATERIAL_SHARE))
    if orphans.any():
        note = ORPHAN_SPECIMENS(
            remedy=_go_to("specimens", "haul", specimens, orphans),
            count=count_of(int(orphans.sum()), "specimen row"),
            hauls=name_items("haul", dict.fromkeys(specimens["haul"][orphans])),
            rows=name_items("row", specimens.row_numbers[orphans]),
        )
        yield note.as_caution(bool(orphans.mean() > MATERIAL_SHARE))


def catch_notes(catches: TrawlCatches, hauls: SheetData, needs_samples: bool) -> Iterator[Note]:
    kg, is_sampled = catches.whole_kg, catches.is_sampled
    if (missing := np.isnan(kg)).any():
        column = "haul" if catches.hauls.catch_kg is None else "catch_kg"
        remedy = _go_to("hauls", column, hauls, missing)
        note = MISSING_CATCH(remedy=remedy, hauls=_list_hauls(hauls, missing))
        # The haul that is being typed has no catch yet, and must not make the verdict flicker.
        yield note.as_caution(bool(missing.sum() - 1 > MATERIAL_SHARE * len(kg)))
    if (empty := (kg == 0) & is_sampled).any():
        remedy = _go_to("hauls", "catch_kg", hauls, empty)
        yield SPECIMENS_WITHOUT_CATCH(remedy=remedy, hauls=_list_hauls(hauls, empty))
    if is_sampled.any() and (unsampled := (kg > 0) & ~is_sampled).any():
        is_much = bool(kg[unsampled].sum() > MATERIAL_SHARE * np.nansum(kg))
        note = UNSAMPLED_CATCH(hauls=_list_hauls(hauls, unsampled))
        yield note.as_caution(is_much and (needs_samples or catches.is_filtered))
    if catches.hauls.catch_kg is None and is_sampled.any():
        lacking = set(hauls["survey"]) - set(hauls["survey"][is_sampled])
        yield from (SURVEY_WITHOUT_SPECIMENS([name or "(blank)"]) for name in sorted(lacking))
    if catches.is_filtered and not catches.has_weights:
        yield SPLIT_BY_LENGTH()
