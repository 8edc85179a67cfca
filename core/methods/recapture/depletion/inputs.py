"""From the sheet of `depletion`, in either layout, to its passes."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.errors import InputError
from crabwise.core.methods.recapture.depletion import wording
from crabwise.core.methods.recapture.depletion.settings import DepletionSettings
from crabwise.core.methods.recapture.depletion.sheets import COUNTS
from crabwise.core.methods.shared.capture_log.animals import read_log
from crabwise.core.methods.shared.capture_log.hauls import read_hauls
from crabwise.core.recapture.depletion import RemovalPasses, passes_in_log


def passes_from(data: SheetData, settings: DepletionSettings) -> tuple[RemovalPasses, list[str]]:
    """The passes, and warnings of what was assumed in reading them."""
    if data.layout == COUNTS.name:
        passes = RemovalPasses(data["catch"], np.nan_to_num(data["effort"], nan=1), data["catch"])
        return passes, [wording.NO_EFFORT] if np.isnan(data["effort"]).all() else []
    log = read_log(data.columns, settings.occasions.rule)
    hauls = read_hauls(data, log.number)
    removes_all = not log.tagged.any() and bool((data["fate"] == "").all())
    passes = passes_in_log(log, hauls, log.tagged | log.removed | removes_all)
    if not len(passes.catch):
        raise InputError("No haul has both a count and a soak.")
    return passes, list(wording.log_warnings(log, hauls, removes_all))
