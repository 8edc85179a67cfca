"""The notes of `tag-growth`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.prose import format_value
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting, SplitBy
from crabwise.core.common.arrays import Mask
from crabwise.core.common.dates import format_month_day
from crabwise.core.common.text import count_of, format_percent, join_words, upper_first
from crabwise.core.methods.traps.tag_growth.fits import GrowthStudy
from crabwise.core.methods.traps.tag_growth.inputs import Recaptures
from crabwise.core.tagging.growth.analysis import FEWEST_ANIMALS, Flaw, GrowthFit
from crabwise.core.tagging.growth.moults import steady_rate_p
from crabwise.core.tagging.growth.seasons import unexplained_share

# With fewer animals that grew than this, or recaptures that did not, intervals are too narrow.
_AMPLE_ANIMALS, _AMPLE_UNCHANGED = 30, 10
# Shares of the recaptures that are more than a few slips.
_MANY_MISFITS, _MANY_EXTRA_MOULTS, _MANY_RETURNS = 0.03, 0.05, 1 / 3
_BY_MOULTS = Offer("Fit growth by moults", {"model": "moults"})
_AT_ANY_TIME = Offer("Let them moult at any time", {"moulting": "frequent"})

NO_PAIRS = NoteKind(
    "no-pairs",
    "blocking",
    "No tagged animal was measured on two different days, so there is no growth to estimate. Give "
    "the size at each capture.",
)
NO_TIMES = NoteKind(
    "no-time-at-liberty",
    "blocking",
    "This model needs each animal's time at liberty: both dates, the days or the years. For "
    "animals known to have moulted once, choose the model “One moult each” (increments).",
    Offer("Each moulted once", {"model": "increments"}),
)
NO_MOULT = NoteKind(
    "no-moult-seen",
    "blocking",
    "No moult was seen, so there is no estimate of growth. Of {pairs}, {unchanged:,} showed no "
    "change, and none grew by more than the {error:.2g} mm that measuring can add. Recaptures from "
    "after the moulting season would help.",
)
TOO_FEW = NoteKind(
    "too-few-moults",
    "blocking",
    "Growth can be measured in only {animals}, and an estimate needs at least {least}. More "
    "recaptures, after longer at liberty, would help.",
)
_FLAWS: dict[Flaw, NoteKind] = {
    "one-size": NoteKind(
        "one-size-released",
        "blocking",
        "All the animals that grew were released at one size, so how growth changes with size "
        "cannot be estimated. Tag a range of sizes.",
    ),
    "not-converged": NoteKind(
        "not-converged",
        "blocking",
        "The search for the estimates did not converge, so there are none. Look for slips among "
        "the sizes and times, or try another model.",
        ShowSetting("Choose the model", "model"),
    ),
    "not-identified": NoteKind(
        "not-identified",
        "blocking",
        "The model is not identified: quite different values fit these recaptures equally well. A "
        "wider range of sizes would help, as would narrower size classes if you chose them.",
    ),
    "no-limit": NoteKind(
        "no-final-size",
        "blocking",
        "Growth does not clearly slow with size, so the final size L∞ is not identified. "
        "Recaptures of larger animals would help.",
        _BY_MOULTS,
    ),
}
FEW_ANIMALS = NoteKind(
    "few-moults",
    "caution",
    "The amount of growth rests on {animals}. With under {least}, the intervals may be too narrow.",
)
MOULTING_UNKNOWN = NoteKind(
    "moulting-not-identified",
    "caution",
    "These recaptures cannot show how often they moult: nearly all grew, or all those below some "
    "size did and none above. The increments stand, but there is no growth matrix, size at age or "
    "time to legal size. For animals that grow without moulting, choose the smooth curve.",
    Offer("Fit a smooth curve", {"model": "fabens"}),
)
FEW_UNCHANGED = NoteKind(
    "few-unmoulted",
    "caution",
    "How often they moult is poorly known, since only {pairs} had the chance to moult and did not.",
)
NO_L50 = NoteKind(
    "no-half-moulting-size",
    "info",
    "The chance of moulting in a year does not fall to half at the sizes released, so there is "
    "no such size to give.",
)
L50_OUTSIDE = NoteKind(
    "half-moulting-size-outside",
    "caution",
    "The size at which half moult in a year is not pinned down within the sizes released, {low:g} "
    "to {high:g} mm. Tag a wider range of sizes.",
)
FINAL_SIZE_VAGUE = NoteKind(
    "final-size-vague",
    "caution",
    "The final size lies far beyond the animals released, or is poorly known, and K depends on it. "
    "The curve is only good over the sizes released.",
)
EXTRAPOLATED = NoteKind(
    "size-outside-data",
    "caution",
    "The answer reaches to {sizes} mm, beyond the {low:g} to {high:g} mm that were measured. The "
    "model may not hold there.",
)
NEVER_LEGAL = NoteKind(
    "never-legal",
    "caution",
    "By this model, many animals may never reach the legal size, so the time that it takes has no "
    "upper limit.",
)
EXTRA_MOULTS = NoteKind(
    "moults-outside-season",
    "caution",
    "Of the recaptures that grew, {share} % seem to have moulted more often than once in each "
    "moulting season, which this model cannot explain.",
    _AT_ANY_TIME,
)
MISFITS = NoteKind(
    "recaptures-misfit",
    "data",
    "The model all but rules out the growth of {listed}, so such recaptures have next to no weight "
    "in the fit.",
)
SEASONS_UNKNOWN = NoteKind(
    "seasons-unknown",
    "caution",
    "Without dates, a part of a year is taken to hold a moulting season by chance. That is wrong "
    "if animals were released at one time of year. Give both dates, or the seasons as Years.",
    ShowCell("Give the dates", "pairs", "date_1"),
)
UNSTEADY_RATE = NoteKind(
    "moult-rate-unsteady",
    "caution",
    "The chance of a moult does not rise with the time at liberty as it would at a steady rate. "
    "Moults may keep to a season or a rhythm, so the yearly rate and the size at age are rough.",
)
PART_OF_YEAR = NoteKind(
    "part-of-year",
    "caution",
    "The animals were at liberty in only {months} months of the year. The rate of moulting is for "
    "those months; if they moult less in the others, they take longer to grow than is shown.",
)
OVERLAP_ERROR = NoteKind(
    "moults-overlap-error",
    "caution",
    "A small moult cannot be told from the {error:.2g} mm that measuring can add, so increments "
    "may be too large and moults too few.",
    ShowSetting("Set the measuring error", "measuring_error_mm"),
)
OVERLAP_MOULTS = NoteKind(
    "moults-overlap",
    "caution",
    "Increments vary so much that one large moult cannot be told from two small ones, so the "
    "growth per moult is uncertain.",
)
NOT_ONE_MOULT = NoteKind(
    "not-one-moult",
    "data",
    "Every row is taken for one moult, but the growth looks like none or several in {listed}.",
    _BY_MOULTS,
)
WIDE_CLASSES = NoteKind(
    "classes-too-wide",
    "caution",
    "Classes of {width:g} mm are too wide for a moult that adds {increment:.2g} mm.",
    ShowSetting("Set the size classes", "size_class_mm"),
)
MANY_RETURNS = NoteKind(
    "mostly-returns",
    "caution",
    "Fishers returned {share} % of these recaptures. If they only keep large animals, those that "
    "grew are over-represented, and growth is overstated.",
)
SEXES_DIFFER = NoteKind(
    "sexes-differ",
    "caution",
    "Males and females grow differently, so the figures for all the animals are a blend. Use those "
    "for each sex.",
    SplitBy("Split by sex", "sex"),
)
SHRANK = NoteKind(
    "shrank",
    "data",
    "{listed}: a loss of size beyond measuring error. It is kept, but check the sizes and the tag.",
)
THIN_SEX = NoteKind("thin-sex", "info", "Under {least} grew, so their own estimates are rough.")
NO_FIT_FOR_SEX = NoteKind("no-fit-for-sex", "info", "These alone do not support the model.")
SEASON_FOUND = NoteKind(
    "moulting-season",
    "info",
    "The moulting season is taken to fall about {day}, which suits the recaptures best. Any day "
    "between the same captures would do as well.",
    ShowSetting("Set the season", "moult_month"),
)
_WHY_FREQUENT = {
    "short-liberty": "Most animals were at liberty for under a year, and there are no dates, so "
    "moults are modelled by the days at liberty.",
    "extra-moults": "The moults do not keep to one season a year, so they are modelled by the days "
    "at liberty.",
}
FREQUENT_FOUND = NoteKind("moults-at-any-time", "info", remedy=ShowSetting("Change", "moulting"))
SINGLES_PICKED = NoteKind(
    "one-moult-picked",
    "info",
    "A log does not say who moulted once, so the line is for the {used:,} of {pairs} whose growth "
    "looks like one moult.",
)
ALREADY_LEGAL = NoteKind(
    "start-is-legal",
    "info",
    "The starting size of {start:g} mm is not below the legal size, so there is no time to it.",
    ShowSetting("Set the starting size", "start_size_mm"),
)
NO_LEGAL_SIZE = NoteKind(
    "no-legal-size",
    "info",
    "Give a legal size to get the years that it takes to reach it.",
    ShowSetting("Set the legal size", "legal_size_mm"),
)
CLASSES_WIDENED = NoteKind(
    "growth-classes-widened",
    "info",
    "The size classes were widened to {width:g} mm, to keep them few.",
)
PAIRS_UNUSED = NoteKind(
    "pairs-unused",
    "caution",
    "The sheet Pairs is not used, since the capture log has rows. To use it, start another "
    "analysis with no log.",
)


def notes(study: GrowthStudy) -> Iterator[Note]:
    growth, found = study.whole.growth, study.recaptures
    yield from _shrinking_notes(study)
    if study.plan.kind == "yearly" and study.moults.any():
        yield from _season_notes(study)
    if not study.used.all():
        yield SINGLES_PICKED(used=growth.pairs.n, pairs=count_of(found.pairs.n, "recapture"))
    if growth.flaw:
        yield _flaw_note(growth, growth.flaw)
        return
    if (animals := growth.grown.animals) < _AMPLE_ANIMALS:
        yield FEW_ANIMALS(animals=count_of(animals, "animal"), least=_AMPLE_ANIMALS)
    returned = found.is_returned[study.used][growth.informative]
    if returned.mean() > _MANY_RETURNS:
        yield MANY_RETURNS(share=format_percent(returned.mean()))
    yield from _sex_notes(study)
    yield from _range_notes(study)
    yield from {
        "yearly": _yearly_notes,
        "frequent": _frequent_notes,
        "increments": _line_notes,
        "fabens": _curve_notes,
    }[study.plan.kind](study)


def _flaw_note(growth: GrowthFit, flaw: Flaw) -> Note:
    pairs = growth.pairs
    if flaw == "no-growth":
        unchanged, count = pairs.select(pairs.growth == 0).n, count_of(pairs.n, "recapture")
        return NO_MOULT(pairs=count, unchanged=unchanged, error=growth.plan.error)
    if flaw == "too-few":
        return TOO_FEW(animals=count_of(growth.grown.animals, "animal"), least=FEWEST_ANIMALS)
    return _FLAWS[flaw]()


def _list_growth(found: Recaptures, rows: Mask) -> tuple[str, ShowCell]:
    """These recaptures with their growth, the oddest first, and the way to that one."""
    growth = found.pairs.growth
    order = np.flatnonzero(rows)[np.argsort(-abs(growth[rows] - np.median(growth)), kind="stable")]
    names = [f"{found.name(at)} ({format_value(growth[at], 4)} mm)" for at in order[:4]]
    names += [f"{len(order) - 4:,} more"] * (len(order) > 4)
    return join_words(names), found.go_to(order[0])


def _has_shrunk(study: GrowthStudy) -> Mask:
    pairs = study.recaptures.pairs
    return pairs.growth < -max(study.plan.error, pairs.resolution * (pairs.resolution <= 1))


def _shrinking_notes(study: GrowthStudy) -> Iterator[Note]:
    if (shrunk := _has_shrunk(study)).any():
        listed, remedy = _list_growth(study.recaptures, shrunk)
        yield SHRANK(remedy=remedy, listed=upper_first(listed))


def _season_notes(study: GrowthStudy) -> Iterator[Note]:
    growth, pairs = study.whole.growth, study.recaptures.pairs
    if (share := unexplained_share(pairs, study.moults, growth.seasons)) > _MANY_EXTRA_MOULTS:
        yield EXTRA_MOULTS(share=format_percent(share))
    if pairs.share(abs(growth.seasons - np.round(growth.seasons)) > 0.15) > 0.2:
        yield SEASONS_UNKNOWN()
    if growth.fit and pairs.is_dated.any() and study.settings.moult_month == "auto":
        yield SEASON_FOUND(day=format_month_day(study.plan.season))


def _sex_notes(study: GrowthStudy) -> Iterator[Note]:
    if study.sexes_differ:
        yield SEXES_DIFFER()
    for group in study.sexes:
        place = [f"{group.sex.capitalize()}s"]
        if not group.growth.fit:
            yield NO_FIT_FOR_SEX(place)
        elif group.growth.grown.animals < _AMPLE_ANIMALS:
            yield THIN_SEX(place, least=_AMPLE_ANIMALS).as_caution(study.sexes_differ)


def _range_notes(study: GrowthStudy) -> Iterator[Note]:
    pairs, legal = study.whole.growth.pairs, study.settings.legal_size_mm
    low, high, sizes = pairs.before.min(), pairs.after.max(), [study.reference.mm]
    if study.whole.staircase:
        sizes += [study.start.mm, max(legal or 0, study.start.mm)]
        years = study.whole.estimates.get("years_to_legal")
        if not legal:
            yield NO_LEGAL_SIZE()
        elif legal <= study.start.mm:
            yield ALREADY_LEGAL(start=study.start.mm)
        elif not years or np.isinf(years.high):
            yield NEVER_LEGAL()
    if outside := sorted({size for size in sizes if not 0.95 * low <= size <= high}):
        yield EXTRAPOLATED(sizes=join_words(f"{size:g}" for size in outside), low=low, high=high)


def _moulting_notes(study: GrowthStudy) -> Iterator[Note]:
    growth, estimates = study.whole.growth, study.whole.estimates
    if not growth.knows_moulting:
        yield MOULTING_UNKNOWN()
    elif (skipped := growth.skipped) < _AMPLE_UNCHANGED:
        yield FEW_UNCHANGED(pairs=count_of(skipped, "recapture"))
    assert growth.fit
    assert growth.classes
    line = growth.increments(growth.fit.model.coefficients[None])
    increment, width = line.mean(study.plan.centre).item(), growth.classes.width
    if increment - 2 * estimates["increment_sd"].value < study.plan.error:
        yield OVERLAP_ERROR(error=study.plan.error)
    if width > increment / 2 or width > 4 * estimates["increment_sd"].value:
        yield WIDE_CLASSES(width=width, increment=increment)
    if width > (study.settings.size_class_mm or np.inf):
        yield CLASSES_WIDENED(width=width)


def _yearly_notes(study: GrowthStudy) -> Iterator[Note]:
    growth, l50 = study.whole.growth, study.whole.estimates.get("moult_l50")
    yield from _moulting_notes(study)
    released = growth.pairs.before[growth.informative]
    if l50 and not released.min() <= l50.low <= l50.high <= released.max():
        yield L50_OUTSIDE(low=released.min(), high=released.max())
    elif not l50 and growth.knows_moulting:
        yield NO_L50().as_caution()
    if (misfits := growth.ruled_out & ~_has_shrunk(study)).any():
        listed, remedy = _list_growth(study.recaptures, misfits)
        rows = growth.informative
        is_material = growth.pairs.select(rows).share(misfits[rows]) > _MANY_MISFITS
        yield MISFITS(remedy=remedy, listed=listed).as_caution(is_material)


def _frequent_notes(study: GrowthStudy) -> Iterator[Note]:
    growth, estimates, pairs = study.whole.growth, study.whole.estimates, study.recaptures.pairs
    yield from _moulting_notes(study)
    if study.settings.moulting == "auto":
        yield FREQUENT_FOUND.worded(_WHY_FREQUENT[study.timing])
    if estimates["increment_sd"].value > growth.grown.quantile(growth.grown.growth, 0.5) / 4:
        yield OVERLAP_MOULTS()
    if not growth.knows_moulting:
        return
    if steady_rate_p(pairs, study.moults, study.plan.centre) < 0.01:
        yield UNSTEADY_RATE()
    if pairs.is_dated.all() and (months := pairs.months_at_liberty) < 10:
        yield PART_OF_YEAR(months=months)
    if "moult_l50" not in estimates:
        yield NO_L50()


def _line_notes(study: GrowthStudy) -> Iterator[Note]:
    found = study.recaptures
    if (others := study.used & (study.moults != 1)).any():
        is_material = found.pairs.share(others) > _MANY_MISFITS
        yield NOT_ONE_MOULT(listed=_list_growth(found, others)[0]).as_caution(is_material)


def _curve_notes(study: GrowthStudy) -> Iterator[Note]:
    final, pairs = study.whole.estimates["l_infinity"], study.recaptures.pairs
    if final.value > 1.5 * pairs.before.max() or final.high > 1.25 * final.value:
        yield FINAL_SIZE_VAGUE()
