"""From the sheet of `schnabel`, in any layout, to a row of counts for each visit."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.dates import iso_dates
from crabwise.core.methods.recapture.captures.inputs import histories_from
from crabwise.core.methods.recapture.schnabel.settings import SchnabelSettings
from crabwise.core.methods.recapture.schnabel.sheets import COUNTS
from crabwise.core.methods.shared.capture_log.animals import read_log
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.recapture.histories import tally_histories
from crabwise.core.recapture.visits import visits_in_captures, visits_in_log


def visits_from(data: SheetData, settings: SchnabelSettings) -> SheetData:
    """Rows with the columns of `COUNTS`."""
    if data.layout == COUNTS.name:
        return data
    if data.layout == LOG.name:
        log = read_log(data.columns, settings.occasions.rule)
        visits, extras = visits_in_log(log), {"date": iso_dates(log.occasions.starts)}
    else:
        visits, extras = visits_in_captures(tally_histories(*histories_from(data))), {}
    blank = np.full(len(visits.caught), np.nan)
    columns = {**vars(visits), "newly_marked": blank, "removed": blank}
    return SheetData.from_columns(columns, **extras)
