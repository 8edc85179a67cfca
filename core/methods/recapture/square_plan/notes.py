"""What `square-plan` says about its own result."""

from collections.abc import Iterator

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowSetting
from crabwise.core.common.text import format_significant
from crabwise.core.methods.recapture.square_plan.inputs import Performances
from crabwise.core.methods.recapture.square_plan.settings import SquarePlanSettings
from crabwise.core.recapture.square.simulation import SquareDesign, plots_for_width

_MOST_PLOTS = 10_000

BIASED_DESIGN = NoteKind(
    "biased-design",
    "caution",
    "At the rates that you expect, this design's estimates are off by {bias} on average, which is "
    "much of their interval. Ask for narrower intervals.",
    ShowSetting("Change the width", "precision"),
)
NO_DESIGN = NoteKind(
    "no-design-precise",
    "info",
    "No design is precise enough. Try more plots, or more animals in each.",
)
PLOTS_ALSO_VARY = NoteKind(
    "plots-also-vary",
    "info",
    "Real plots also differ among themselves, which widens intervals. Take any design here as the "
    "least that could do.",
)


def notes(
    performances: Performances, best: SquareDesign | None, total: int, settings: SquarePlanSettings
) -> Iterator[Note]:
    """`total` is the number of designs to be simulated."""
    if best and performances[best].is_biased:
        yield BIASED_DESIGN(bias=format_significant(performances[best].largest_bias, 2))
    if not best and len(performances) == total:
        closest = min(performances, key=lambda design: performances[design].widest)
        plots = plots_for_width(closest, performances[closest], settings.precision)
        # Widths shrink more slowly than 1/√plots while the prior still bounds them.
        more = Offer("Try more plots", {"plots": (plots, 2 * plots, 4 * plots)})
        animals = ShowSetting("Try more animals", "released")
        yield NO_DESIGN(remedy=more if 4 * plots <= _MOST_PLOTS else animals)
    yield PLOTS_ALSO_VARY()
