"""What `tag-loss` says about its data and its fit."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell
from crabwise.core.common.text import count_of, format_percent, name_rows
from crabwise.core.methods.recapture.tag_loss.fits import LossStudy
from crabwise.core.methods.recapture.tag_loss.inputs import LogSource, Recaptures
from crabwise.core.recapture.tag_loss import SheddingFit, are_lost_together, last_recapture_bias
from crabwise.core.stats.significance import binomial_p
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR

_FEWEST_ANIMALS, _AMPLE_OF_EACH = 10, 10
_STRICT_LEVEL = 0.01
# In standard errors. A 95 % interval still holds the truth 92 % of the time at this bias.
_MOST_BIAS = 0.5
# Of the sightings of one tag that a later recapture can check, and of a log's tagged animals.
_MANY_OVERLOOKED, _MANY_DOUBLE_TAGGED = 0.1, 0.1

NO_SECOND_TAGS = NoteKind(
    "no-second-tags",
    "blocking",
    "No animal in the log was released with two tags of its own, so their loss cannot be seen. "
    "Enter the other tag in the column Second tag, or your counts in the sheet Tags left.",
    ShowCell("Add the second tags", "captures", "second_tag"),
)
TOO_FEW = NoteKind(
    "too-few-double-tagged",
    "blocking",
    "An estimate of tag loss needs at least {least} double-tagged animals that came back with a "
    "tag, and these data have {count}. Give more animals two tags, or fish for them for longer.",
)
NONE_WITH_BOTH = NoteKind(
    "none-with-both-tags",
    "blocking",
    "No animal came back with both tags, so there is no telling how many tags stay on. Check that "
    "both were written down at each recapture.",
)
LOST_AT_ONCE = NoteKind(
    "lost-at-tagging",
    "blocking",
    "A tag was gone after no time at liberty, which steady shedding alone cannot explain.",
    Offer("Allow for loss at tagging", {"model": "both"}),
)
FEW_OF_A_KIND = NoteKind(
    "few-of-a-kind",
    "caution",
    "Of the animals, {both:,} had both tags and {one:,} had one. With under {least} of either "
    "kind, the estimates are rough.",
)
NONE_LOST = NoteKind(
    "no-tag-lost",
    "caution",
    "No tag was seen to be lost, so the estimates lie at their bounds and only their limits mean "
    "anything. Check that a missing tag would have been written down.",
)
ONE_TIME = NoteKind(
    "one-time-at-liberty",
    "caution",
    "All the animals were at liberty for the same time, so loss at tagging cannot be told from "
    "steady shedding. It is all taken as steady, which may overstate the rate.",
)
AMBIGUOUS = NoteKind(
    "loss-not-identified",
    "caution",
    "These recaptures cannot show whether tags are lost at tagging or steadily after it, so the "
    "shedding rate is not identified. More of them, both early and late, would help.",
    Offer("Take all the loss as steady", {"model": "steady"}),
)
MISFIT = NoteKind(
    "shedding-not-steady",
    "caution",
    "The share with both tags does not follow the fitted curve (p < 0.01), so one shedding rate is "
    "only a rough average. The table Recaptures has the loss at each time.",
)
INITIAL_LOSS_IGNORED = NoteKind(
    "initial-loss-ignored",
    "caution",
    "Some tags were clearly lost at tagging, so taking all the loss as steady overstates the rate.",
    Offer("Allow for loss at tagging", {"model": "both"}),
)
MOULTS_COST_TAGS = NoteKind(
    "moults-cost-tags",
    "caution",
    "Tags are lost at the moult, so these figures only hold for animals that moult as often as "
    "these did. A moult puts both tags at risk together, so the true loss may be higher.",
)
LOST_TOGETHER = NoteKind(
    "tags-lost-together",
    "caution",
    "More animals had lost both tags than would if each fell off on its own. Tags are lost "
    "together, so the true loss is higher than this.",
)
TAGS_DIFFER = NoteKind(
    "tags-differ",
    "caution",
    "The first tag was missing from {first}, and the second from {second}. The two do not stay on, "
    "or are not written down, alike, so the estimate is a blend that holds for neither.",
)
LAST_OVERSTATES = NoteKind(
    "last-recapture-overstates",
    "caution",
    "Many animals were caught several times, and those with one tag drop out sooner, so their last "
    "recaptures overstate the loss.",
    Offer("Use first recaptures", {"recapture": "first"}),
)
OVERLOOKED = NoteKind(
    "tag-overlooked",
    "data",
    "A tag that is missing in {rows} was seen again later. If tags are overlooked or not written "
    "down, the loss is overstated.",
)
NONE_LEFT = NoteKind(
    "no-tag-left",
    "info",
    "The estimates leave out {animals} with no tag left, since most such animals go unnoticed.",
)
NO_TIMES = NoteKind(
    "no-times",
    "info",
    "Without times at liberty there is no shedding rate or initial retention.",
    ShowCell("Give the days", "tags", "days"),
)
NO_INITIAL_LOSS = NoteKind(
    "initial-retention-at-bound",
    "info",
    "The best fit has no loss at tagging. The initial retention lies at its bound of 1, and has a "
    "lower limit but no standard error.",
)
NO_SHEDDING = NoteKind(
    "shedding-rate-at-bound",
    "info",
    "The best fit has no loss after tagging. The shedding rate lies at its bound of 0, and has an "
    "upper limit but no standard error.",
)
SHORT_STUDY = NoteKind(
    "short-liberty",
    "info",
    "No animal was at liberty for over {days}. The rate is given per year, but may not hold for "
    "longer, or through a moulting season.",
)
MOULTS_NOT_CLEAR = NoteKind(
    "no-clear-moult-loss",
    "info",
    "There is no clear sign that a moult costs tags.",
)
BATCH_MARKS = NoteKind(
    "batch-marks",
    "info",
    "The estimates leave out {animals} whose other tag is a mark that many share, since that alone "
    "cannot show who it is.",
)
MANY_DOUBLE_TAGGED = NoteKind(
    "many-double-tagged",
    "info",
    "Of the log's tagged animals, {share} % had two tags, and stay known until both are gone. The "
    "shedding rate is for one tag, so it corrects their survival by too much.",
)
LOG_UNUSED = NoteKind(
    "second-tags-unused",
    "info",
    "The second tags in the capture log are not used, since the sheet Tags left has rows.",
)


def too_few(found: Recaptures) -> Note:
    if found.source and not found.source.sightings.released:
        return NO_SECOND_TAGS()
    return TOO_FEW(least=_FEWEST_ANIMALS, count=found.tags.n or "none")


def notes(study: LossStudy) -> Iterator[Note]:
    tags, found = study.tags, study.found
    both, one = int(tags.both.sum()), int(tags.single.sum())
    if found.none_left:
        yield NONE_LEFT(animals=count_of(found.none_left, "animal"))
    if tags.n < _FEWEST_ANIMALS or not both:
        yield too_few(found) if tags.n < _FEWEST_ANIMALS else NONE_WITH_BOTH()
        return
    if not one:
        yield NONE_LOST()
    elif min(both, one) < _AMPLE_OF_EACH:
        yield FEW_OF_A_KIND(both=both, one=one, least=_AMPLE_OF_EACH)
    if not study.fit:
        yield LOST_AT_ONCE() if tags.is_timed else NO_TIMES()
    elif one:
        yield from _fit_notes(study, study.fit)
    if study.moults_cost_tags:
        yield MOULTS_COST_TAGS()
    elif study.by_moult and one:
        yield MOULTS_NOT_CLEAR()
    if are_lost_together(study.classes, found.none_left):
        yield LOST_TOGETHER()
    if found.source:
        yield from _log_notes(study, found.source)


def _fit_notes(study: LossStudy, fit: SheddingFit) -> Iterator[Note]:
    fuller = study.fits.get("both")
    if not fuller:
        yield ONE_TIME()
    elif fit.is_ambiguous:
        yield AMBIGUOUS()
    elif fit is not fuller and fuller.initial_retention.high < 1:
        yield INITIAL_LOSS_IGNORED()
    elif fit.model.on_boundary:
        yield NO_INITIAL_LOSS() if fit.rate.value else NO_SHEDDING()
    if study.fit_p < _STRICT_LEVEL:
        yield MISFIT()
    if max(study.round_days) < DAYS_IN_YEAR:
        longest = max(round(study.tags.years.max() * DAYS_IN_YEAR), 1)
        yield SHORT_STUDY(days=count_of(longest, "day"))


def _log_notes(study: LossStudy, source: LogSource) -> Iterator[Note]:
    seen = source.sightings
    first, second = (~seen.kept[source.chosen & ~seen.is_alike]).sum(axis=0)
    if binomial_p(first, second) < _STRICT_LEVEL:
        yield TAGS_DIFFER(first=count_of(first, "animal"), second=count_of(second, "animal"))
    if len(rows := np.sort(seen.rows[seen.overlooked])):
        checked = (~seen.is_last & ~seen.kept.all(axis=1)).sum()
        cell = ShowCell(
            "Go to the cell", "captures", "second_tag", int(source.data.row_ids[rows[0]])
        )
        note = OVERLOOKED((), cell, rows=name_rows(source.data.row_numbers[rows].tolist()))
        yield note.as_caution(len(rows) > max(1, _MANY_OVERLOOKED * checked))
    if study.fit and study.settings.recapture == "last" and not seen.is_last.all():
        gap = np.diff(source.log.day[seen.rows])[~seen.is_last[:-1]].mean() / DAYS_IN_YEAR
        again = float((~seen.is_last).mean())
        if last_recapture_bias(study.tags, study.fit.rate.value, again, gap) > _MOST_BIAS:
            yield LAST_OVERSTATES()
    if seen.with_batch_mark:
        yield BATCH_MARKS(animals=count_of(seen.with_batch_mark, "animal"))
    if source.double_tagged_share > _MANY_DOUBLE_TAGGED:
        yield MANY_DOUBLE_TAGGED(share=format_percent(source.double_tagged_share))
