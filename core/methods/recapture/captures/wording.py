"""The warning that both open models give."""

from collections.abc import Iterator

from crabwise.core.methods.recapture.population import ENOUGH_RECAPTURES
from crabwise.core.recapture.histories import Captures


def scarcity_warnings(captures: Captures) -> Iterator[str]:
    recaptures = int(captures.m_array.sum())
    if recaptures < max(ENOUGH_RECAPTURES, 3 * (captures.occasions - 1)):
        yield (
            f"Too few recaptures: {recaptures} over {captures.occasions} occasions cannot give "
            "dependable estimates. Fewer, longer occasions may help; “What do the traps say?” "
            "needs no recaptures."
        )
