"""From the sheets of hauls and specimens to each haul's catch."""

from collections.abc import Mapping
from itertools import compress

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.errors import InputError, MissingColumnError
from crabwise.core.common.text import join_words, quote
from crabwise.core.life_history.size_weight import WeightCurves, fit_weight_curves
from crabwise.core.methods.trawl.catch_notes import catch_notes, matching_notes
from crabwise.core.methods.trawl.settings import SurveySettings
from crabwise.core.trawl.catches import TrawlCatches, TrawlHauls, TrawlSpecimens, raise_catches

# In place of a haul's index: a specimen's haul is left out, or is in no row at all.
_LEFT_OUT, _ORPHAN = -1, -2
# A survey and a haul.
_HaulKey = tuple[str, str]


def read_weight_curves(animals: Mapping[str, Array], settings: SurveySettings) -> WeightCurves:
    a, b = settings.weight_a, settings.weight_b
    if a and not b:
        raise InputError("With a, in weight = a·lengthᵇ, enter b too.")
    female_a, female_b = settings.female_weight_a, settings.female_weight_b
    if female_a and not (female_b or b):
        raise InputError("With the females' a, in weight = a·lengthᵇ, enter their b too.")
    is_weighed = not np.isnan(animals["weight_g"]).all()
    if female_b and not female_a and (a or not is_weighed) and (animals["sex"] == "female").any():
        raise InputError("With the females' b, in weight = a·lengthᵇ, enter their a too.")
    if female_a and not (a or is_weighed) and (animals["sex"] != "female").any():
        raise InputError(
            "Only females have a size–weight curve. Enter a and b for the other animals too."
        )
    return fit_weight_curves(
        animals["sex"], animals["length"], animals["weight_g"], a, b, female_a, female_b
    )


def read_catches(
    hauls: SheetData, specimens: SheetData, settings: SurveySettings, needs_samples: bool = False
) -> tuple[TrawlCatches, list[Note]]:
    # Specimens that the filters leave out are still part of their haul's sample.
    rows = {
        name: np.concatenate([values, specimens.every_row[name][specimens.filtered]])
        for name, values in specimens.columns.items()
    }
    selected = np.arange(len(rows["haul"])) < len(specimens)
    from_specimens = bool(np.isnan(_entered_catch(hauls.every_row)).all())
    if from_specimens and not len(selected):
        advice = "Enter the catches, or the specimens that make them up."
        if "catch_kg" not in hauls.headers and hauls.extras:
            raise MissingColumnError(
                f"No column is recognised as “Catch”. {advice}", "hauls", "catch_kg"
            )
        raise InputError(f"No haul has a catch. {advice}")
    haul, is_ambiguous, is_shared = _match_hauls(hauls, rows)
    if (elsewhere := _fails_own_filter(specimens)).any():
        # The filter that tells hauls of one number apart does the same for their specimens.
        haul[elsewhere & (haul >= 0) & is_shared[np.maximum(haul, 0)]] = _LEFT_OUT
        is_shared[:] = False
    tows = TrawlHauls(
        survey=hauls["survey"],
        swept_km2=_swept_area(hauls),
        catch_kg=None if from_specimens else _entered_catch(hauls.columns),
        sample_kg=hauls["sample_kg"],
        is_edge=hauls["random"] == "edge",
        is_ambiguous=is_ambiguous,
    )
    animals = TrawlSpecimens(
        haul=haul,
        sex=rows["sex"],
        length=rows["length"],
        clutch=rows["clutch"],
        weight_g=rows["weight_g"],
        measured=np.nan_to_num(rows["count"], nan=1),
        raising=rows["raising"],
    )
    curves, matched = read_weight_curves(rows, settings), haul >= 0
    catches = raise_catches(tows, animals[matched], selected[matched], curves)
    if from_specimens and not catches.has_weights:
        raise InputError(
            "The hauls have no catch weights, so these must come from the specimens. Enter a and b "
            "of weight = a·lengthᵇ in the settings, or the weights of some animals."
        )
    orphans = haul[selected] == _ORPHAN
    notes = matching_notes(hauls, specimens, orphans, is_shared & catches.is_sampled)
    return catches, [*notes, *catch_notes(catches, hauls, needs_samples)]


def _fails_own_filter(specimens: SheetData) -> Mask:
    """Of the specimens used and then those filtered: which fail on a column of the user's."""
    failing = np.zeros(len(specimens.filtered), bool)
    for column, rows in specimens.filtered_by:
        if not column:
            failing |= rows
    return np.concatenate([np.zeros(len(specimens), bool), failing[specimens.filtered]])


def _swept_area(hauls: SheetData) -> Floats:
    towed: Floats = hauls["distance_km"] * hauls["width_m"] / 1000
    if hauls.layout != "swept":
        return towed
    return np.where(np.isnan(hauls["swept_km2"]), towed, hauls["swept_km2"])


def _entered_catch(hauls: Mapping[str, Array]) -> Floats:
    boxed = np.where(hauls["boxes"] == 0, 0, hauls["boxes"] * hauls["box_kg"])
    return np.where(np.isnan(hauls["catch_kg"]), boxed, hauls["catch_kg"])


def _match_hauls(hauls: SheetData, specimens: Mapping[str, Array]) -> tuple[Ints, Mask, Mask]:
    """Each specimen's haul, and two kinds of haul that specimens cannot surely be traced to.

    The first have no number, or that of an earlier haul; the second, that of a filtered haul.
    """
    by_survey = all((rows["survey"] != "").any() for rows in (hauls.every_row, specimens))
    if not by_survey and len(specimens["haul"]):
        if _numbers_repeat(hauls.every_row):
            raise InputError(
                "Haul numbers repeat between surveys, so the specimens need a column Survey too."
            )
        if _numbers_repeat(specimens):
            raise InputError(
                "Haul numbers repeat between surveys, so the hauls need a column Survey too."
            )

    def keys(rows: Mapping[str, Array]) -> list[_HaulKey]:
        surveys = rows["survey"] if by_survey else [""] * len(rows["haul"])
        return list(zip(surveys, rows["haul"], strict=True))

    haul_keys, specimen_keys = keys(hauls.columns), keys(specimens)
    every_key = keys(hauls.every_row)
    index = dict.fromkeys(every_key, _LEFT_OUT)
    index |= {key: at for at, key in reversed(list(enumerate(haul_keys)))}
    orphans = [key for key in dict.fromkeys(specimen_keys) if key not in index]
    _require_matches(list(index), orphans, set(specimen_keys))
    haul = np.array([index.get(key, _ORPHAN) for key in specimen_keys], np.int64)
    is_ambiguous = [index[key] != at or not key[1] for at, key in enumerate(haul_keys)]
    filtered = set(compress(every_key, hauls.filtered))
    return haul, np.array(is_ambiguous, bool), np.array([k in filtered for k in haul_keys], bool)


def _numbers_repeat(rows: Mapping[str, Array]) -> bool:
    keys = {key for key in zip(rows["survey"], rows["haul"], strict=True) if all(key)}
    return len(keys) > len({haul for _, haul in keys})


def _require_matches(
    hauls: list[_HaulKey], orphans: list[_HaulKey], specimens: set[_HaulKey]
) -> None:
    """A survey that no specimen matches, while some match nothing, was named in another way."""
    matched = {survey for survey, _ in specimens.intersection(hauls)}
    surveys = {survey for survey, _ in hauls}
    unmatched = [key for key in hauls if key[0] not in matched]
    strays = [key for key in orphans if not matched or key[0] not in surveys]
    if unmatched and strays:
        haul_names, specimen_names = (
            join_words((quote(" / ".join(filter(None, key))) for key in keys), 4)
            for keys in (unmatched, strays)
        )
        raise InputError(
            f"The specimens cannot be matched to their hauls. The hauls have {haul_names}, and the "
            f"specimens {specimen_names}. Give them the same names in both sheets."
        )
