"""From a record of animals to a row of counts for each visit."""

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.dates import iso_dates
from crabwise.core.methods.recapture.closure.inputs import AnimalRecord
from crabwise.core.recapture.histories import tally_histories
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.recapture.visits import visits_in_captures, visits_in_log


def visits_from(record: AnimalRecord) -> SheetData:
    """Rows with the columns of `COUNTS`."""
    if isinstance(captures := record.captures, CaptureLog):
        visits, extras = visits_in_log(captures), {"date": iso_dates(captures.occasions.starts)}
    else:
        visits, extras = visits_in_captures(tally_histories(captures, record.groups)), {}
    blank = np.full(len(visits.caught), np.nan)
    columns = {**vars(visits), "newly_marked": blank, "removed": blank}
    return SheetData.from_columns(columns, **extras)
