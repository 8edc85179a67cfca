"""What `square` says about its own result."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting
from crabwise.core.common.arrays import Ints, Mask
from crabwise.core.common.text import format_exact
from crabwise.core.methods.recapture.square.inputs import SquareResults
from crabwise.core.methods.recapture.square.wording import pool_names
from crabwise.core.recapture.square.drift import excess_drift_p
from crabwise.core.recapture.square.pooling import FEWEST_HOME, find_disagreement

_POOL_BY = ShowSetting("Choose what to pool by", "pool_by")
NO_HOME_RECAPTURES = NoteKind(
    "no-home-recaptures",
    "blocking",
    "With no recapture of the home colour, these counts cannot tell death from leaving. More "
    "plots, more animals, larger squares or a shorter time would help.",
)
INSEPARABLE_GROUPS = NoteKind(
    "inseparable-groups",
    "caution",
    "With no recapture of the home colour, a group cannot tell death from leaving, so the answer "
    "leaves it out.",
    _POOL_BY,
    "group",
)
FEW_HOME_RECAPTURES = NoteKind(
    "few-home-recaptures",
    "caution",
    f"Fewer than {FEWEST_HOME} animals of the home colour were recaught. That says little about "
    "how the loss divides, so both rates are pulled towards 50 %. Pool more plots, or release more "
    "animals.",
    noun="group",
)
PLOTS_DISAGREE = NoteKind(
    "plots-disagree",
    "caution",
    "The pooled plots differ more than chance explains, so the intervals are too narrow. Pool by "
    "treatment, or read the plots one by one.",
    _POOL_BY,
    "group",
)
PLOTS_MAY_VARY = NoteKind(
    "plots-may-vary",
    "caution",
    "The intervals take the plots to be alike, but these are too few or too varied to show that "
    "they are, so the intervals may be too narrow. More plots would help, rather than more animals "
    "in each.",
    noun="group",
)
CHANCE_DISAGREEMENT = NoteKind(
    "chance-disagreement",
    "info",
    "The plots differ at p ≤ {alpha}, but among {groups} groups that may well be chance.",
    noun="group",
)
DRIFT = NoteKind(
    "drift",
    "caution",
    "The animals seem to have drifted one way (p ≤ {alpha}), which the method does not allow for. "
    "Nothing was left out; exclude such a plot if you agree.",
    noun="plot",
)
POSSIBLE_DRIFT = NoteKind(
    "possible-drift",
    "data",
    "The animals may have drifted one way (p ≤ {alpha}), though among {plots} plots that could be "
    "chance. Nothing was left out; exclude such a plot if you know of a current.",
    noun="plot",
)
INSEPARABLE_PLOTS = NoteKind(
    "inseparable-plots",
    "info",
    "With no recapture of the home colour, a plot by itself cannot tell death from leaving, and "
    "has no peak. Its counts still add to the pooled rates.",
    noun="plot",
)
PLOTS_RESCALED = NoteKind(
    "plots-rescaled",
    "info",
    "The plots differ in duration or size. Each plot's rates are for its own; pooled rates are for "
    "{hours} h and squares of {side} m.",
)
JACKSON_FAILS = NoteKind(
    "jackson-fails",
    "info",
    "Jackson's own formulas give no value, or one outside 0–1, as they often do with few animals. "
    "The answer does not rest on them.",
    noun="plot",
)
NEGATIVE_BENTHIC = NoteKind(
    "negative-benthic",
    "info",
    "The nets caught more than the estimated emigrants, so benthic emigration comes out negative.",
    noun="plot",
)


def notes(results: SquareResults, data: SheetData, alpha: float) -> Iterator[Note]:
    if results.by_pool.separable.any():
        yield from _pool_notes(results, alpha)
    else:
        yield NO_HOME_RECAPTURES()
    for note in _plot_notes(results, data.row_ids, alpha):
        # Plots without names go by their rows, which need no other noun.
        yield note if (data["plot"] != "").any() else replace(note, noun="")


def _pool_notes(results: SquareResults, alpha: float) -> Iterator[Note]:
    count, separable = len(results.pools), results.by_pool.separable

    def places(which: Mask) -> list[str]:
        return np.array(pool_names(results, quoted=True))[which].tolist() if count > 1 else []

    if not separable.all():
        yield INSEPARABLE_GROUPS(places(~separable))
    if (disagree := find_disagreement(results.agreement, alpha)).any():
        yield PLOTS_DISAGREE(places(disagree))
    if (few := separable & [pool.home < FEWEST_HOME for pool in results.pools]).any():
        can_pool = count > 1 and results.plots.home.sum() >= FEWEST_HOME
        remedy = _POOL_BY if len(results.pool_by) > 1 else Offer("Pool all plots", {"pool_by": ()})
        yield FEW_HOME_RECAPTURES(places(few), remedy if can_pool else None)
    if (unsure := results.may_hide_variation & separable & ~disagree).any():
        yield PLOTS_MAY_VARY(places(unsure))
    if (by_chance := (results.agreement_p <= alpha) & ~disagree & ~unsure).any():
        yield CHANCE_DISAGREEMENT(places(by_chance), alpha=format_exact(alpha), groups=count)


def _plot_notes(results: SquareResults, row_ids: Ints, alpha: float) -> Iterator[Note]:
    plots, names, pool = results.plots, results.plot_names, results.pools[0]
    if (drifted := results.drift.p <= alpha).any():
        kind = DRIFT if excess_drift_p(results.drift.p, alpha) <= alpha else POSSIBLE_DRIFT
        go_to = ShowCell("Go to the plot", "plots", row=int(row_ids[drifted][0]))
        yield kind(names[drifted], go_to, alpha=format_exact(alpha), plots=len(plots))
    if results.by_pool.separable.any() and not (separable := results.by_plot.separable).all():
        yield INSEPARABLE_PLOTS(names[~separable])
    if (plots.hours != pool.hours).any() or (plots.side_m != pool.side_m).any():
        yield PLOTS_RESCALED(hours=format_exact(pool.hours), side=format_exact(pool.side_m))
    jackson = results.by_plot.jackson
    if (failed := jackson.undefined | jackson.outside_range).any():
        yield JACKSON_FAILS(names[failed])
    if (negative := results.losses.benthic_per_m2 < 0).any():
        yield NEGATIVE_BENTHIC(names[negative])
