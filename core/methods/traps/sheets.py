"""The sheets of a trap study."""

from dataclasses import replace

from crabwise.core.analysis.sheets import Layout, SheetSpec, UniqueKey
from crabwise.core.methods.shared.capture_log import columns
from crabwise.core.methods.shared.capture_log.hauls import PLACES
from crabwise.core.methods.shared.capture_log.sheets import TRAP_LOG

_HAULS = Layout(
    "hauls",
    "Hauls",
    (
        columns.DATE,
        replace(columns.SITE, need="offered"),
        columns.TRAP,
        columns.TRAPS,
        columns.NIGHTS,
        columns.HOURS,
        columns.TRAP_NIGHTS,
        columns.SET,
    ),
    keys=(UniqueKey(("date", *PLACES), given=("trap", "traps")),),
)
CAPTURES = SheetSpec(
    "captures", "Captures", TRAP_LOG.guide, (TRAP_LOG,), study_part="captures", may_be_empty=True
)
EFFORT = SheetSpec(
    "effort",
    "Effort",
    "Enter a row for each trap hauled, empty or not; or a row for each date, with its "
    "number of traps.",
    (_HAULS,),
    required=False,
    study_part="effort",
)
