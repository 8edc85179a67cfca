"""Joining specimens to their hauls, and raising them to the whole catch."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Ints, Mask, safe_divide
from crabwise.core.common.errors import InputError, MissingColumnError
from crabwise.core.common.text import count_of, join_words, name_items, quote
from crabwise.core.methods.trawl.weights import WeightCurves, weight_curves
from crabwise.core.stats.groups import factorize, group_means, group_sums

# In place of a haul's position: a specimen's haul is left out, or is in no row at all.
_LEFT_OUT, _ORPHAN = -1, -2
# A survey and a haul.
Key = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Specimens:
    """Those that pass the filters and belong to a haul that does."""

    haul: Ints
    sex: Array
    length: Floats
    clutch: Array
    weighed: Floats
    grams: Floats
    # How many each row stands for: as measured, and in the whole catch.
    measured: Floats
    raised: Floats


@dataclass(frozen=True, eq=False)
class Catches:
    """Arrays have a value for each usable haul."""

    hauls: SheetData
    swept: Floats
    # Before any filter on the specimens. NaN is missing.
    whole_kg: Floats
    is_sampled: Mask
    specimens: Specimens
    is_filtered: bool
    # Without any weight, raised numbers are only right relative to each other.
    has_numbers: bool
    weights: WeightCurves
    warnings: list[str]
    # The share of each sampled haul's weight that passes the filters.
    share: Floats

    def spread(self, per_haul: Floats) -> Floats:
        """Give a catch that was not sampled its survey's amount per kilogram."""
        survey = factorize(self.hauls["survey"])
        own = self.is_sampled & (self.whole_kg > 0)
        totals = (
            group_sums(survey[own], v[own], survey.max() + 1) for v in (per_haul, self.whole_kg)
        )
        guessed = np.where(self.whole_kg == 0, 0, self.whole_kg * safe_divide(*totals)[survey])
        return np.where(own, per_haul, guessed)

    def total(self, each: Floats | float) -> Floats:
        """Each haul's sum, over its whole catch, of something that every specimen has."""
        own = self.specimens
        per_haul = self.spread(group_sums(own.haul, own.raised * each, len(self.swept)))
        return per_haul if self.has_numbers else np.full(len(self.swept), np.nan)

    @cached_property
    def kg(self) -> Floats:
        return self.spread(self.whole_kg * self.share) if self.is_filtered else self.whole_kg


def catches_of(hauls: SheetData, specimens: SheetData, settings: Mapping[str, Any]) -> Catches:
    swept = (
        np.where(
            np.isnan(hauls["swept_km2"]),
            hauls["distance_km"] * hauls["width_m"] / 1000,
            hauls["swept_km2"],
        )
        if hauls.layout == "swept"
        else hauls["distance_km"] * hauls["width_m"] / 1000
    )
    catch = _entered(hauls.columns)
    from_specimens = bool(np.isnan(_entered(hauls.every_row)).all())
    rows = {
        name: np.concatenate([values, specimens.every_row[name][specimens.filtered]])
        for name, values in specimens.columns.items()
    }
    if from_specimens and not len(rows["haul"]):
        advice = "Enter the catches, or the specimens that make them up."
        if "catch_kg" not in hauls.headers and hauls.extras:
            raise MissingColumnError(
                f"No column is recognised as “Catch”. {advice}", "hauls", "catch_kg"
            )
        raise InputError(f"No haul has a catch. {advice}")
    haul, repeated = _linked(hauls, rows)
    passes = np.arange(len(haul)) < len(specimens)
    warnings = list(_orphans(specimens, haul[passes] == _ORPHAN))
    weights = weight_curves(rows["sex"], rows["length"], rows["weight_g"], settings)
    rows = {name: values[haul >= 0] for name, values in rows.items()}
    passes, haul, size = passes[haul >= 0], haul[haul >= 0], len(hauls)

    measured = np.nan_to_num(rows["count"], nan=1)
    grams = weights.grams(rows["sex"], rows["length"], rows["weight_g"])
    if (unknown := np.isnan(grams)).any():
        grams[unknown] = np.nan_to_num(group_means(haul[~unknown], grams[~unknown], size))[
            haul[unknown]
        ]
    sample = group_sums(haul, measured * grams, size) / 1000
    has_weights, weighed = not weights.is_relative, (sample > 0) & (hauls["sample_kg"] > 0)
    if not has_weights and weighed.any():
        scale = hauls["sample_kg"][weighed].sum() / sample[weighed].sum()
        grams, sample, has_weights = scale * grams, scale * sample, True
    if from_specimens and not has_weights:
        raise InputError(
            "The hauls have no catch weights, so these must come from the specimens. Enter a and b "
            "of weight = a·lengthᵇ in the settings, or the weights of some animals."
        )
    by_weight = safe_divide(catch, np.where(weighed, hauls["sample_kg"], sample))[haul]
    raising = np.where(
        np.isnan(rows["raising"]), 1 if from_specimens else by_weight, rows["raising"]
    )
    raised = measured * np.nan_to_num(raising)
    whole, kept = (group_sums(haul, raised * grams * own, size) / 1000 for own in (1, passes))
    if from_specimens:
        # Its specimens went to the first row with its number, so it is no true zero.
        catch = np.where(repeated, np.nan, whole)
    own = Specimens(
        haul[passes],
        *(rows[name][passes] for name in ("sex", "length", "clutch", "weight_g")),
        *(values[passes] for values in (grams, measured, raised)),
    )
    is_filtered, is_sampled = not passes.all(), sample > 0
    has_numbers = bool(len(haul)) and (has_weights or not np.isnan(rows["raising"]).any())
    warnings += _doubts(hauls, catch, is_sampled)
    if is_filtered and not has_weights:
        warnings.append("No animal was weighed, so catches are split by the cube of length.")
    return Catches(
        *(hauls, swept, catch, is_sampled, own, is_filtered, has_numbers, weights, warnings),
        safe_divide(kept, whole),
    )


def _entered(hauls: Mapping[str, Array]) -> Floats:
    boxed = np.where(hauls["boxes"] == 0, 0, hauls["boxes"] * hauls["box_kg"])
    return np.where(np.isnan(hauls["catch_kg"]), boxed, hauls["catch_kg"])


def _linked(hauls: SheetData, specimens: Mapping[str, Array]) -> tuple[Ints, Mask]:
    """Each specimen's haul, and the hauls whose key an earlier one has."""
    by_survey = all((rows["survey"] != "").any() for rows in (hauls.every_row, specimens))

    def keys(rows: Mapping[str, Array]) -> list[Key]:
        surveys = rows["survey"] if by_survey else [""] * len(rows["haul"])
        return list(zip(surveys, rows["haul"], strict=True))

    for rows, other in ((hauls.every_row, "specimens"), (specimens, "hauls")):
        pairs = {pair for pair in zip(rows["survey"], rows["haul"], strict=True) if all(pair)}
        if not by_survey and len(specimens["haul"]) and len(pairs) > len({h for _, h in pairs}):
            raise InputError(
                f"Haul numbers repeat between surveys, so the {other} need a column Survey too."
            )
    places, own = dict.fromkeys(keys(hauls.every_row), _LEFT_OUT), keys(hauls.columns)
    places |= {key: at for at, key in reversed(list(enumerate(own)))}
    repeated = np.array([places[key] != at or not key[1] for at, key in enumerate(own)], bool)
    theirs = keys(specimens)
    haul = np.array([places.get(key, _ORPHAN) for key in theirs], np.int64)
    _require_matches(
        list(places), [key for key in dict.fromkeys(theirs) if key not in places], set(theirs)
    )
    return haul, repeated


def _require_matches(hauls: list[Key], orphans: list[Key], specimens: set[Key]) -> None:
    """A survey that no specimen matches, while some match nothing, was named in another way."""
    matched = {survey for survey, _ in specimens.intersection(hauls)}
    surveys = {survey for survey, _ in hauls}
    unmatched = [key for key in hauls if key[0] not in matched]
    lost = [
        key for key in orphans if key[0] not in matched and (not matched or key[0] not in surveys)
    ]
    if unmatched and lost:
        own, theirs = (
            join_words((quote(" / ".join(filter(None, key))) for key in keys), 4)
            for keys in (unmatched, lost)
        )
        raise InputError(
            f"The specimens cannot be matched to their hauls. The hauls have {own}, and the "
            f"specimens {theirs}. Give them the same names in both sheets."
        )


def _orphans(specimens: SheetData, orphaned: Mask) -> Iterator[str]:
    if orphaned.any():
        yield (
            f"{count_of(int(orphaned.sum()), 'specimen row')} left out, since the hauls have no "
            f"{name_items('haul', dict.fromkeys(specimens['haul'][orphaned]))} "
            f"({name_items('row', specimens.row_numbers[orphaned])})."
        )


def _doubts(hauls: SheetData, catch: Floats, is_sampled: Mask) -> Iterator[str]:
    names = hauls.names("haul")
    for rows, text in (
        (np.isnan(catch), "The catch is missing, and is not taken as zero, in {}."),
        ((catch == 0) & is_sampled, "Specimens were measured, but the catch is 0, in {}."),
        (
            (catch > 0) & ~is_sampled & is_sampled.any(),
            "No animal was measured from the catch of {}, so it is taken to be like its survey's.",
        ),
    ):
        if rows.any():
            yield text.format(f"{count_of(int(rows.sum()), 'haul')} ({join_words(names[rows])})")
