"""From the sheet of `petersen`, in any layout, to a row of counts for each sample."""

from collections import Counter

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.array_cache import cache_by_array
from crabwise.core.common.arrays import Array, Ints
from crabwise.core.common.dates import iso_dates
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.closure.inputs import AnimalRecord
from crabwise.core.methods.recapture.petersen.settings import PetersenSettings
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.recapture.visits import two_visits_in_histories, two_visits_in_log


def samples_from(record: AnimalRecord, settings: PetersenSettings) -> SheetData:
    """Rows with the columns of `COUNTS`. A log gives one, and histories one for each group."""
    marking = marking_occasions(record, settings)
    if isinstance(captures := record.captures, CaptureLog):
        counts = two_visits_in_log(captures, marking)
        names = [f"Marked before {iso_dates(captures.occasions.starts)[marking]}"]
    else:
        counts = two_visits_in_histories(captures, len(record.groups), marking)
        names = [group or f"Marked before occasion {marking + 1}" for group in record.groups]
    return SheetData.from_columns({"sample": np.array(names, object), **counts._asdict()})


def marking_occasions(record: AnimalRecord, settings: PetersenSettings) -> int:
    occasions = record.releases.occasions
    marking = settings.marking_occasions or max(occasions // 2, 1)
    if marking >= occasions:
        raise InputError(
            f"The sheet has {count_of(occasions, 'occasion')}, so there is none after the marking."
        )
    return marking


def sample_labels(samples: SheetData) -> Array:
    """As the table shows them: a row's number stands in for a blank."""
    return _fill_blanks(samples["sample"], samples.row_numbers)


@cache_by_array
def _fill_blanks(labels: Array, row_numbers: Ints) -> Array:
    return SheetData("", {"sample": labels}, row_numbers, row_numbers).names("sample")


def name_sample(label: str, header: str) -> str:
    """A bare number would run into the estimate beside it."""
    return f"{header} {label}".strip() if label.isdecimal() else label


def sample_names(samples: SheetData, header: str) -> Array:
    """As sentences tell them apart. A lone sample needs no name."""
    if len(samples) == 1:
        return np.array([""], object)
    return _tell_apart(sample_labels(samples), samples.row_numbers, header)


@cache_by_array
def _tell_apart(labels: Array, row_numbers: Ints, header: str) -> Array:
    names = labels.tolist()
    if any(map(str.isdecimal, names)):
        names = [name_sample(name, header) for name in names]
    if len(set(names)) == len(names):
        return np.fromiter(names, object, len(names))
    times, rows = Counter(names), zip(names, row_numbers.tolist(), strict=True)
    return np.array([f"{n} (row {row})" if times[n] > 1 else n for n, row in rows], object)
