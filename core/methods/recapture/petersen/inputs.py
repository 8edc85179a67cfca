"""From the sheet of `petersen`, in any layout, to a row of counts for each sample."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.dates import iso_dates
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.captures.inputs import histories_from
from crabwise.core.methods.recapture.petersen.settings import PetersenSettings
from crabwise.core.methods.recapture.petersen.sheets import COUNTS
from crabwise.core.methods.shared.capture_log.animals import read_log
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.recapture.visits import two_visits_in_histories, two_visits_in_log


def samples_from(data: SheetData, settings: PetersenSettings) -> SheetData:
    """Rows with the columns of `COUNTS`. A log gives one, and histories one for each group."""
    if data.layout == COUNTS.name:
        return data
    if data.layout == LOG.name:
        log = read_log(data.columns, settings.occasions.rule)
        marking = _marking_occasions(len(log.occasions), settings)
        counts = two_visits_in_log(log, marking)
        names = [f"Marked before {iso_dates(log.occasions.starts)[marking]}"]
    else:
        histories, groups = histories_from(data)
        marking = _marking_occasions(histories.caught.shape[1], settings)
        counts = two_visits_in_histories(histories, len(groups), marking)
        names = [group or f"Marked before occasion {marking + 1}" for group in groups]
    return SheetData.from_columns({"sample": np.array(names, object), **counts._asdict()})


def _marking_occasions(occasions: int, settings: PetersenSettings) -> int:
    marking = settings.marking_occasions or max(occasions // 2, 1)
    if marking >= occasions:
        raise InputError(
            f"The sheet has {count_of(occasions, 'occasion')}, so there is none after the marking."
        )
    return marking
