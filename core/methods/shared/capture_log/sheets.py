"""The capture log, and what is queried in it."""

from collections.abc import Mapping
from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np

from crabwise.core.analysis.remedies import SplitBy
from crabwise.core.analysis.sheets import CountSpec, Layout, OtherRows, Rule
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.common.steps import Progress, Steps, finish
from crabwise.core.common.text import quote
from crabwise.core.methods.shared.capture_log.animals import (
    entered_counts,
    is_returned,
    normalise_tags,
    read_log,
    read_tags,
    said_recaptured,
    second_tags,
    whole_tags,
)
from crabwise.core.methods.shared.capture_log.columns import ADDED, COLUMNS, TAG, Rows
from crabwise.core.methods.shared.capture_log.hauls import (
    find_stale_set_dates,
    haul_codes,
    repeats_kind,
    soak_nights,
)
from crabwise.core.methods.shared.capture_log.occasions import OccasionSettings
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.sheets.checks import take_values
from crabwise.core.sheets.values import has_value
from crabwise.core.stats.groups import factorize, group_firsts, group_sums

# Two measurements of one shell differ by a per cent or two.
_SHRINKAGE = 0.03
SEXES = ("male", "female")

# Each query's columns and words, by the name under which `_find_queries` finds its rows.
_QUERIES = {
    "placeholder": (("tag",), "{} is not a tag, so the animal is counted as untagged."),
    "repeated": (
        ("tag",),
        "Tag {} was already caught on this occasion, and is counted once, as its first row has it.",
    ),
    "reissued": (
        ("tag", "status"),
        "Tag {} was issued before. The animal is counted as another one.",
    ),
    "no_release": (
        ("tag", "status", "recapture"),
        "Tag {} is a recapture with no record of its release in the rows that are used. It is "
        "counted as a first capture.",
    ),
    "stray_return": (
        ("fate", "tag"),
        "{} means that a fisher sent the tag in, but the log has no release of it. "
        "If the animal was put back in the water, its fate is released.",
    ),
    "return_in_trap": (
        ("fate", "trap"),
        "{} means that a fisher caught it, but the row names one of your traps. Clear Trap, and "
        "Site too unless it was caught there.",
    ),
    "other_partner": (
        ("second_tag", "tag"),
        "Tag {} is not the one that this animal had beside its first. It is counted as the same "
        "animal, tagged again.",
    ),
    "after_removal": (
        ("tag",),
        "The animal with tag {} was kept, dead or returned before. It is counted as another one.",
    ),
    "changed_sex": (("tag", "sex"), "Tag {} has changed sex since its last capture."),
    "shrunk": (("tag", "size"), "Tag {} is smaller than at its last capture."),
    "tagless": (
        ("status", "recapture"),
        "There is no tag to go with this, so the animal is counted as untagged.",
    ),
    "said_untagged": (("tag", "status"), "This says untagged but has a tag. The tag is used."),
    "said_first": (
        ("tag", "recapture"),
        "Tag {} was caught before, but this is not said to be a recapture. It is counted as one.",
    ),
    "tagged_batch": (
        ("count", "tag"),
        "A tag belongs to one animal, so this is counted as 1 and not {}.",
    ),
    "uncounted": (
        ("count", "added"),
        "The count is blank, so this haul is missing, and not empty.",
    ),
    "bare": (
        ("trap", "date"),
        "This row describes no animal, and is taken for an empty trap. If it is an animal, give "
        "its sex as unknown.",
    ),
    "repeated_haul": (
        ("trap", "date"),
        "An earlier row has this date and trap, so the two are added up as one haul. If this is "
        "another haul, use the column that tells them apart as Set.",
    ),
    "no_trap": (
        ("trap",),
        "The trap is blank, though others on this date are named, so this counts as another trap.",
    ),
    "other_soak": (
        ("nights", "hours", "trap_nights", "set_date"),
        "An earlier row of this haul has another soak, which is used. If this is another haul, "
        "tell them apart in a column Set.",
    ),
}
_MATERIAL_QUERIES = ("other_species", "doubtful_returns", "stale_set_date")
# Those that need no rows but the tag's own, and that quote the tag.
_OF_ONE_TAG = (
    *("repeated", "reissued", "no_release", "after_removal"),
    *("changed_sex", "shrunk", "said_first"),
)


def _find_queries(rows: Rows, settings: Mapping[str, Any]) -> Steps[dict[str, Array]]:
    dated = ~np.isnan(rows["date"])
    queries = {name: np.zeros(len(dated), bool) for name in (*_QUERIES, *_MATERIAL_QUERIES)}
    if not dated.any():
        return queries
    if not dated.all():
        rows = {name: values[dated] for name, values in rows.items()}
    log, status, sex = read_log(rows, OccasionSettings(settings).rule), rows["status"], rows["sex"]
    yield Progress()
    seen, before, sexed = log.earlier >= 0, log.earlier, np.isin(sex, SEXES)
    says_recapture = said_recaptured(rows)
    count, haul = entered_counts(rows), haul_codes(rows)
    yield Progress()
    soak, day = soak_nights(rows), factorize(np.floor(rows["date"]))
    is_first = np.zeros(len(status), bool)
    is_first[np.unique(factorize(rows["tag"]), return_index=True)[1]] = True
    returned = is_returned(rows)
    is_stray = returned & ~rows.get("was_released", log.recaptured)
    # In some places, returned is the usual word for an animal that is put back.
    means_released = is_stray.sum() > max(returned.sum() / 2, 2)
    found = {
        # Where the status agrees, once for each word is enough, and buries no other query.
        "placeholder": ~log.tagged
        & (rows["tag"] != "")
        & (log.number != 0)
        & ((status != "untagged") | is_first),
        "repeated": log.repeated & ~returned,
        "reissued": seen & ~log.recaptured & (status == "new"),
        "no_release": log.tagged & ~seen & says_recapture & ~returned,
        "stray_return": is_stray & ~seen & ~means_released,
        "return_in_trap": returned & (rows["trap"] != "") & ~is_stray,
        "doubtful_returns": is_stray & means_released,
        "other_partner": _has_other_partner(rows, log),
        "after_removal": seen & ~log.recaptured & (status != "new"),
        "changed_sex": seen & sexed & sexed[before] & (sex != sex[before]),
        "shrunk": seen & (rows["size"] < (1 - _SHRINKAGE) * rows["size"][before]),
        "tagless": ~log.tagged & (says_recapture | (status == "new")),
        "said_untagged": log.tagged & (status == "untagged"),
        "said_first": log.recaptured & ~log.repeated & (rows["recapture"] == "no"),
        "tagged_batch": log.tagged & (abs(count - 1) > 0),
        "uncounted": np.isnan(log.number),
        "bare": (log.number == 0) & np.isnan(count) & (rows["tag"] == ""),
        "repeated_haul": repeats_kind(rows, haul),
        "no_trap": (rows["trap"] == "")
        & (group_sums(day, rows["trap"] != "")[day] > 0)
        & ~returned,
        "other_species": _of_other_species(np.where(log.number > 0, rows["species"], "")),
        "stale_set_date": find_stale_set_dates(rows, haul, soak),
        "other_soak": abs(soak - group_firsts(haul, soak)[haul]) > 0,
    }
    for name, flagged in found.items():
        queries[name][dated] = flagged
    return queries


def _find_releases(rows: Rows) -> dict[str, Array]:
    """A fisher may well return this year a tag that was put on last year."""
    if not is_returned(rows).any():
        return {}
    dated = ~np.isnan(rows["date"])
    found = np.zeros(len(dated), bool)
    if dated.any():
        found[dated] = read_log(take_values(rows, dated), OccasionRule("day")).recaptured
    return {"was_released": found}


def describe_tag_queries(rows: Rows, settings: Mapping[str, Any]) -> list[list[str]]:
    """What cannot be right in each row, from dated rows that hold all of one tag's captures."""
    queries, tags = finish(_find_queries(rows, settings)), whole_tags(rows)
    return [
        [_QUERIES[name][1].replace("{}", quote(tag)) for name in _OF_ONE_TAG if queries[name][row]]
        for row, tag in enumerate(np.where(tags != "", tags, rows["second_tag"]))
    ]


def _has_other_partner(rows: Rows, log: CaptureLog) -> Mask:
    """The recaptures whose two tags are not the two that they had last time."""
    second = second_tags(rows)
    if not (has_two := has_value(second)).any():
        return has_two
    first, before = normalise_tags(whole_tags(rows)), log.earlier
    has_two &= first != ""
    is_same = (first == first[before]) & (second == second[before])
    is_swapped = (first == second[before]) & (second == first[before])
    return np.asarray(log.recaptured & has_two & has_two[before] & ~is_same & ~is_swapped)


def _of_other_species(species: Array) -> Mask:
    """Only the first row of each, so as to bury no other query."""
    _, first, times = np.unique(factorize(species), return_index=True, return_counts=True)
    first, times = first[species[first] != ""], times[species[first] != ""]
    rows = np.zeros(len(species), bool)
    rows[first[np.argsort(-times, kind="stable")[1:]]] = True
    return rows


LOG = Layout(
    "log",
    "Capture log",
    COLUMNS,
    (
        Rule(
            ("set_date", "date"),
            "The trap was set after it was hauled.",
            lambda rows: rows["set_date"] > rows["date"] + 1e-9,
        ),
        *(
            Rule(columns, words, itemgetter(name), "query")
            for name, (columns, words) in _QUERIES.items()
        ),
        Rule(
            ("fate",),
            "{} means that a fisher sent the tag in, and such rows are no part of the catch. If "
            "these animals were put back in the water, say so in Edit column.",
            itemgetter("doubtful_returns"),
            "query",
            is_material=True,
        ),
        Rule(
            ("set_date", "date"),
            "{} looks left over from an earlier haul, and makes this soak too long. Give the day "
            "on which the trap was last set.",
            itemgetter("stale_set_date"),
            "query",
            is_material=True,
        ),
        Rule(
            ("species",),
            "{} is not the commonest species here, but all are counted together. Split by "
            "species, or filter to one.",
            itemgetter("other_species"),
            "query",
            is_material=True,
            remedy=SplitBy("Split by species", "species"),
        ),
    ),
    guide="Enter a row for each animal as it comes up: the date and its tag, and if you like its "
    "trap, sex, size and fate. One log serves all the methods that count animals.",
    series=ADDED,
    derive=_find_queries,
    derive_unfiltered=_find_releases,
    counts=CountSpec("count", by=("sex",), of_one_animal=("tag", "size")),
    identify_animals=read_tags,
    is_log=True,
    other_rows=OtherRows(is_returned, "Tags that fishers returned are not the study's own catch."),
)
# For the methods that follow an animal from one capture to the next, whoever caught it.
LOG_WITH_RETURNS = replace(LOG, other_rows=None)
# For the methods that can do without tags.
TRAP_LOG = replace(
    LOG,
    columns=tuple(replace(TAG, need="offered") if column is TAG else column for column in COLUMNS),
    guide="Enter a row for each animal as it comes up, with its date and trap. For totals, add "
    "the column Count. One log serves all the methods that count animals.",
    signs=(("tag",), ("trap", "count"), ("trap", "sex"), ("trap", "size")),
    identify_animals=None,
)
