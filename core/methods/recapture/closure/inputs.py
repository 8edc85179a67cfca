"""From a sheet of animals, in any layout, to what the closed models count and check."""

from dataclasses import dataclass

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.methods.recapture.captures.inputs import histories_from
from crabwise.core.methods.recapture.captures.sheets import ANIMAL_LAYOUTS
from crabwise.core.methods.shared.capture_log.animals import read_log
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.recapture.closure import Releases, releases_in_histories, releases_in_log
from crabwise.core.recapture.histories import Histories
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.recapture.tags import CaptureLog


@dataclass(frozen=True, eq=False)
class AnimalRecord:
    data: SheetData
    captures: CaptureLog | Histories
    releases: Releases
    # The names of the groups of histories.
    groups: list[str]


def read_animals(data: SheetData, rule: OccasionRule) -> AnimalRecord | None:
    """None for a sheet of counts, which does not tell animals apart."""
    if data.layout == LOG.name:
        log = read_log(data.columns, rule)
        return AnimalRecord(data, log, releases_in_log(log), [""])
    if data.layout in (layout.name for layout in ANIMAL_LAYOUTS):
        histories, groups = histories_from(data)
        return AnimalRecord(data, histories, releases_in_histories(histories), groups)
    return None
