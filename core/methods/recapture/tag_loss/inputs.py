"""From either sheet to the tags that each recaptured animal had left."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.methods.recapture.tag_loss.settings import TagLossSettings
from crabwise.core.methods.recapture.tag_loss.sheets import CAPTURES, TAGS, years_at_liberty
from crabwise.core.methods.shared.capture_log.animals import (
    is_returned,
    normalise_tags,
    read_log,
    second_tags,
    whole_tags,
    with_other_trips,
)
from crabwise.core.recapture.double_tags import PairSightings, follow_pairs
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.recapture.tag_loss import DoubleTags
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.tagging.growth.increments import largest_error
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR, SizePairs


@dataclass(frozen=True, eq=False)
class LogSource:
    """What only a log can say of the recaptures."""

    data: SheetData
    log: CaptureLog
    sightings: PairSightings
    # The one sighting that counts for each animal, and how many of those fishers returned.
    chosen: Mask
    returned: int
    # Growth beyond this many mm is a moult. NaN without sizes.
    error: float

    @property
    def double_tagged_share(self) -> float:
        """Of the tagged animals that were released."""
        return self.sightings.released / max((~self.log.removed[self.log.first_captures]).sum(), 1)


@dataclass(frozen=True, eq=False)
class Recaptures:
    tags: DoubleTags
    # Those that had lost both tags, and were known by another mark.
    none_left: int = 0
    source: LogSource | None = None


def read_recaptures(inputs: Inputs[TagLossSettings]) -> Recaptures:
    """The method's own sheet comes first, since a study's log is there for other methods too."""
    given, log = inputs.sheets[TAGS.name], inputs.sheets[CAPTURES.name]
    if len(given) or not len(log):
        return _from_counts(given)
    return _from_log(log, inputs.settings.recapture == "last")


def _from_counts(data: SheetData) -> Recaptures:
    count, left, said = np.nan_to_num(data["count"], nan=1), data["tags_left"], data["moulted"]
    # A column with nothing but "yes" in it is a column of ticks.
    blank = np.nan if (said == "no").any() or not (said == "yes").any() else 0
    moulted = np.select([said == "yes", said == "no"], [1.0, 0.0], blank)
    years = years_at_liberty(data.columns)
    tags = DoubleTags(count * (left == 2), count * (left == 1), years, moulted)
    return Recaptures(tags.select(tags.count > 0), int(count[left == 0].sum()))


def _from_log(data: SheetData, takes_last: bool) -> Recaptures:
    captures = with_other_trips(data)
    log = read_log(captures, OccasionRule("day"))
    first, second = normalise_tags(whole_tags(captures)), second_tags(captures)
    sightings = follow_pairs(log, first, second, np.arange(len(first)) < len(data))
    chosen = sightings.is_last if takes_last else sightings.is_first
    rows, releases = sightings.rows[chosen], sightings.releases[chosen]
    days, size = (log.day[releases], log.day[rows]), captures["size"]
    years = (days[1] - days[0]) / DAYS_IN_YEAR
    both = np.asarray(sightings.kept[chosen].all(axis=1), float)
    moulted, error = _judge_moults(
        SizePairs(size[releases], size[rows], years, *days, np.ones(len(rows)), releases)
    )
    source = LogSource(data, log, sightings, chosen, int(is_returned(captures)[rows].sum()), error)
    return Recaptures(DoubleTags(both, 1 - both, years, moulted), source=source)


def _judge_moults(pairs: SizePairs) -> tuple[Floats, float]:
    is_measured = ~np.isnan(pairs.growth)
    error = largest_error(pairs.select(is_measured), None) if is_measured.any() else np.nan
    return np.where(is_measured, pairs.growth > error, np.nan), error
