"""The log of a trap study."""

from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.methods.shared.capture_log.sheets import TRAP_LOG

CAPTURES = SheetSpec(
    "captures", "Captures", TRAP_LOG.guide, (TRAP_LOG,), study_part="captures", may_be_empty=True
)
