"""From the sheet of `depletion`, in either layout, to its passes."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.errors import InputError
from crabwise.core.methods.recapture.closure.inputs import AnimalRecord, read_animals
from crabwise.core.methods.recapture.depletion.settings import DepletionSettings
from crabwise.core.methods.shared.capture_log.hauls import read_hauls
from crabwise.core.recapture.depletion import RemovalPasses, passes_in_log
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.recapture.tags import CaptureLog


@dataclass(frozen=True, eq=False)
class RemovalLog:
    record: AnimalRecord
    log: CaptureLog
    hauls: TrapHauls
    # With no tags and no fates, nothing says that any animal was put back.
    removes_all: bool


def passes_from(
    data: SheetData, settings: DepletionSettings
) -> tuple[RemovalPasses, RemovalLog | None]:
    """The passes, and the log that they come from if the sheet is one."""
    record = read_animals(data, rule := settings.occasions.rule)
    if record is None or not isinstance(log := record.captures, CaptureLog):
        effort = np.nan_to_num(data["effort"], nan=1)
        return RemovalPasses(data["catch"], effort, data["catch"]), None
    hauls = read_hauls(data, log.number)
    removes_all = not log.tagged.any() and bool((data["fate"] == "").all())
    passes = passes_in_log(log, hauls, log.tagged | log.removed | removes_all, rule)
    if not len(passes.catch):
        raise InputError("No haul has both a count and a soak.")
    return passes, RemovalLog(record, log, hauls, removes_all)
