"""What the cells of a log say about its animals: their tags, and how many a row stands for."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.array_cache import cache_by_array
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.methods.shared.capture_log.columns import Rows, count_columns
from crabwise.core.methods.shared.capture_log.hauls import PLACES, haul_codes
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.recapture.tags import CaptureLog, follow_tags, link_tags
from crabwise.core.sheets.values import has_value
from crabwise.core.stats.groups import group_sums

_EMPTY_WORDS = {"empty", "emptytrap", "emptypot", "nocatch", "nocrab", "nocrabs", "nothing"}
# What people write where there is no tag to read.
_PLACEHOLDERS = {
    *("no", "none", "notag", "untagged", "nt", "n", "x", "xx", "yes", "y", "new", "lost"),
    *("taglost", "unknown", "unreadable", *_EMPTY_WORDS),
}


def read_log(rows: Rows, rule: OccasionRule) -> CaptureLog:
    """From rows that all have a date."""
    tags = read_tags(rows)
    return follow_tags(
        rows["date"],
        tags,
        rule,
        is_new=rows["status"] == "new",
        removed=(rows["fate"] != "") & (rows["fate"] != "released"),
        number=_count_animals(rows, tags != ""),
    )


def with_other_trips(data: SheetData) -> Rows:
    """Its rows, and after them those that only filters on dates and places left out.

    A tag that was put on last year, or at another site, is still a recapture in this one.
    """
    if not data.filtered.any():
        return data.columns
    others = data.filtered & ~np.isnan(data.every_row["date"])
    for name, failing in data.filtered_by:
        if name not in ("date", *PLACES):
            others &= ~failing
    return {name: np.append(data[name], data.every_row[name][others]) for name in data.columns}


def unfiltered_catches(data: SheetData, catch: Floats) -> Floats:
    """Each haul's whole catch, where `catch` has only the animals that pass the filters."""
    if not data.filtered.any():
        return catch
    dated = ~np.isnan(data.every_row["date"])
    rows = {name: values[dated] for name, values in data.every_row.items()}
    return group_sums(haul_codes(rows), _count_animals(rows, read_tags(rows) != ""))


def read_tags(rows: Rows) -> Array:
    """The same text for the same animal, and blank where a row has no tag."""
    tags = normalise_tags(whole_tags(rows))
    return link_tags(tags, second) if has_value(second := second_tags(rows)).any() else tags


def second_tags(rows: Rows) -> Array:
    return normalise_tags(rows["second_tag"])


def is_returned(rows: Rows) -> Mask:
    """The tags that fishers sent in, which are no catch of the study's own traps."""
    return np.asarray(rows["fate"] == "returned")


@cache_by_array
def normalise_tags(tags: Array) -> Array:
    texts = tags.tolist()
    tag_of = {text: normalise_tag(text) for text in set(texts)}
    return np.array([tag_of[text] for text in texts], object)


def normalise_tag(text: str) -> str:
    """In lower case, and blank if it is a placeholder or all zeros."""
    folded = text.casefold()
    letters = folded if folded.isalnum() else "".join(filter(str.isalnum, folded))
    return "" if letters in _PLACEHOLDERS or not letters.strip("0") else folded


def whole_tags(rows: Rows) -> Array:
    """With their prefixes. A number written without one takes the only prefix that it ever has."""
    prefixes: dict[str, set[str]] = {}
    has_prefix = rows["tag_prefix"] != ""
    for prefix, tag in zip(rows["tag_prefix"][has_prefix], rows["tag"][has_prefix], strict=True):
        prefixes.setdefault(tag, set()).add(prefix.upper())
    if not prefixes:
        return rows["tag"]

    def add_prefix(prefix: str, tag: str) -> str:
        known = prefixes.get(tag, ())
        prefix = prefix or (min(known) if len(known) == 1 else "")
        return f"{prefix} {tag}" if prefix and normalise_tag(tag) else tag

    return np.array(list(map(add_prefix, rows["tag_prefix"], rows["tag"])), object)


def said_recaptured(rows: Rows) -> Mask:
    """The rows that call themselves recaptures, whatever their tags show."""
    return np.asarray((rows["status"] == "recapture") | (rows["recapture"] == "yes"))


def entered_counts(rows: Rows) -> Floats:
    """The sum of the columns of counts; NaN if one is blank, or there is none."""
    columns = [rows[name] for name in count_columns(rows)] or [np.full(len(rows["date"]), np.nan)]
    return np.asarray(np.sum(columns, axis=0))


def _count_animals(rows: Rows, tagged: Mask) -> Floats:
    """How many each row stands for: 0 for an empty trap, and NaN where the count is missing."""
    has_size, count = ~np.isnan(rows["size"]), entered_counts(rows)
    if count_columns(rows):
        # Counts are often only written for batches, and not beside each measured animal.
        return np.where(tagged | (has_size & np.isnan(count)), 1, count)
    has_details = has_size | (rows["sex"] != "")
    is_bare = ~has_details & np.all([rows[n] == "" for n in ("tag", "fate", "status")], axis=0)
    is_empty = np.zeros(len(tagged), bool)
    if (unclear := ~has_details & ~tagged).any():
        tags, species = rows["tag"][unclear], rows["species"][unclear]
        is_empty[unclear] = _find_empty(tags) | _find_empty(species, "none")
    if is_bare.any() and has_details.any():
        # Where animals are described, people write "empty" as a trap's one row with nothing in it.
        haul = haul_codes(rows)
        is_alone = is_bare & (np.bincount(haul)[haul] == 1) & (rows["trap"] != "")
        if (has_details | is_alone | is_empty).mean() > 0.8:
            is_empty |= is_alone
    return np.where(is_empty, 0.0, 1.0)


def says_empty(label: str, *also: str) -> bool:
    word = "".join(filter(str.isalpha, label.lower()))
    return word in _EMPTY_WORDS or word in also


def _find_empty(labels: Array, *also: str) -> Mask:
    found = {label for label in set(labels.tolist()) if says_empty(label, *also)}
    return np.isin(labels, list(found)) if found else np.zeros(len(labels), bool)
