"""One of the two projects in a merge, and the rules that its lineage gives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.analysis.sheets import Layout
from crabwise.core.common.arrays import Ints, Mask
from crabwise.core.project.merging.lineage import unpack_parts
from crabwise.core.project.merging.parts import Part
from crabwise.core.project.merging.stamped_rows import StampedRows
from crabwise.core.project.model import Project
from crabwise.core.project.runner import bound_sheet
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.transforms.differences import Findings

_NO_LAYOUT = Layout("", "", ())


class Side:
    def __init__(self, project: Project) -> None:
        """Its lineage must describe it as it is."""
        self.project, self.seen = project, {0, *project.lineage.seen}
        self._sorted = np.array(sorted(self.seen), np.int64)

    @cached_property
    def parts(self) -> dict[str, Part]:
        return unpack_parts(self.project, self.project.lineage)

    def rows(self, sheet_id: str) -> StampedRows:
        return StampedRows.unpack(self.project.sheet(sheet_id), self.project.lineage.rows[sheet_id])

    def bound(self, sheet_id: str) -> BoundSheet:
        """The sheet as it is read by the analysis that makes most of it."""
        readings = [
            bound_sheet(self.project, reader, name)
            for reader in self.project.readers(sheet_id)
            for name, binding in reader.inputs.items()
            if binding.sheet == sheet_id
        ]
        unread = BoundSheet(self.project.sheet(sheet_id), _NO_LAYOUT, {})
        return max(readings, key=lambda bound: len(bound.roles), default=unread)

    def has_seen(self, stamps: Ints) -> Mask:
        at = np.searchsorted(self._sorted, stamps).clip(max=len(self._sorted) - 1)
        return np.asarray(self._sorted[at] == stamps)

    def supersedes(self, own: Ints, other: "Side", theirs: Ints) -> Mask:
        """Where its value was written over the other's, or the other never had one."""
        is_later = self.has_seen(theirs) & ~other.has_seen(own)
        return np.asarray((own != 0) & ((theirs == 0) | is_later))


@dataclass(frozen=True)
class Merging:
    """What every step of a merge works with."""

    mine: Side
    theirs: Side
    # The merge's own. It stamps whatever is settled, so that the question never comes again.
    revision: int
    findings: Findings
