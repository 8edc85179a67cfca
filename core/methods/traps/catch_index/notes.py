"""The notes of `catch-index`."""

from collections.abc import Iterator, Sequence

import numpy as np
import scipy

from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowSetting
from crabwise.core.common.arrays import Array
from crabwise.core.common.dates import month_number
from crabwise.core.common.text import count_of, format_count, is_year, join_words, quote
from crabwise.core.methods.traps.catch_index.inputs import IndexData
from crabwise.core.methods.traps.catch_index.settings import MONTH, CatchIndexSettings
from crabwise.core.methods.traps.catch_index.wording import name_periods
from crabwise.core.methods.traps.notes import FILL_EFFORT, empty_trap_notes
from crabwise.core.recapture.catch_rates import ALIKE_EFFORT, effort_overlap, may_hide_empty_hauls
from crabwise.core.sheets.conventions import is_number_or_date
from crabwise.core.sheets.values import has_value
from crabwise.core.stats.groups import factorize, group_sums
from crabwise.core.tagging.catch_index import CatchModel
from crabwise.core.tagging.index_checks import shared_day_p, try_term

# Of the hauls, or of the animals.
_MATERIAL_SHARE = 0.1
# Hauls that caught anything: in all, and in each period.
_ENOUGH_CATCHES, _ENOUGH_IN_PERIOD = 20, 5
_HAULS_PER_COEFFICIENT = 5
_ENOUGH_DF, _ENOUGH_SITES = 4, 10
# The upper limit over the lower, beyond which an estimate says little.
_WIDE = 10
# A column that is not in the model is named if it is this clearly at work, and would move an index
# by this much on the log scale.
_CLEAR_P, _MATERIAL_SHIFT = 0.01, 0.1
_MOST_LEVELS = 40
# Laxer, since a few days give this test little power.
_SHARED_P = 0.05
_SHOW_FACTORS = ShowSetting("Choose the factors", "factors")

NO_CATCH = NoteKind("no-catch", "blocking", "No haul caught anything, so there is no index.")
TOO_FEW = NoteKind(
    "too-few-hauls",
    "blocking",
    "There are too few hauls to judge how catches vary: {hauls} for {coefficients}. More hauls, "
    "longer periods or fewer factors would help.",
    summary="There are too few hauls to judge how catches vary.",
)
ONE_PERIOD = NoteKind(
    "one-period",
    "blocking",
    "Only {period} has any catch, and an index compares at least two periods.",
    ShowSetting("Choose the period", "period"),
    summary="Only one period has any catch, and an index compares at least two.",
)
NO_FIT = NoteKind(
    "no-fit", "blocking", "The model could not be fitted. Try fewer factors.", _SHOW_FACTORS
)
PERIOD_CONFOUNDED = NoteKind(
    "period-confounded",
    "blocking",
    "The effects of {names} cannot be told apart, because they changed together. An index needs "
    "hauls that overlap, such as old and new gear fished in the same period, or the same sites "
    "fished in several.",
    _SHOW_FACTORS,
)
CONFOUNDED = NoteKind(
    "factors-confounded",
    "caution",
    "The effects of {names} cannot be told apart, so some of their coefficients are blank. Leave "
    "one of them out.",
    _SHOW_FACTORS,
)
# The same finding, where the answer is an index that does not need those effects apart.
OVERLAPPING = NoteKind(
    CONFOUNDED.name,
    "info",
    "The effects of {names} cannot all be told apart, so some of their coefficients are blank. "
    "The index does not need them apart, and allows for each.",
)
FEW_SITES_REVISITED = NoteKind(
    "few-sites-revisited",
    "info",
    "Only {count} of the {total} sites ({names}) had hauls in more than one period. The index "
    "follows the catch there, and the others say little about change.",
    summary="Only some sites had hauls in more than one period, and the index follows those.",
)
CONSTANT = NoteKind(
    "constant-term", "info", "{name} does not vary, so it has no effect to estimate."
)
EMPTY_PERIOD = NoteKind(
    "period-caught-nothing",
    "caution",
    "Nothing was caught in {periods}. An index there has no interval, and the scale and the answer "
    "come from the other periods.",
)
EMPTY_LEVEL = NoteKind(
    "level-caught-nothing",
    "info",
    "Nothing was caught where {name} is {levels}. Such a level has no coefficient, and its hauls "
    "say nothing about the other effects.",
)
VANISHING = NoteKind(
    "hauls-fitted-as-empty",
    "caution",
    "The model can explain {hauls} as certain to be empty, so some of its effects have no limit "
    "and are blank. Try fewer factors or covariates.",
    _SHOW_FACTORS,
)
FEW_CATCHES = NoteKind(
    "index-from-few-catches",
    "caution",
    "Only {count} of the {total} hauls caught anything, so the estimates and their intervals are "
    "rough.",
    summary="Few hauls caught anything, so the estimates and their intervals are rough.",
)
THIN_PERIOD = NoteKind(
    "thin-period",
    "caution",
    f"Fewer than {_ENOUGH_IN_PERIOD} hauls caught anything in {{periods}}. An index there is "
    "rough, and so is the scale of the others.",
)
MANY_COEFFICIENTS = NoteKind(
    "many-coefficients",
    "caution",
    "The model has {coefficients} for only {hauls}, so its intervals are rough.",
    _SHOW_FACTORS,
)
UNREPLICATED = NoteKind(
    "unreplicated",
    "caution",
    "Part of the answer rests on a single day's hauls at a site, and a good day cannot be told "
    "from a real difference. The intervals may be too narrow. Hauls on more days would help.",
)
FEW_REPLICATES = NoteKind(
    "few-clusters",
    "caution",
    "The answer rests on very few {noun}s, so its interval is itself uncertain. Hauls on more days "
    "would help more than more traps.",
)
WIDE = NoteKind(
    "index-imprecise",
    "caution",
    "The interval spans a factor of {times}, so it rules out little. Hauls on more days would "
    "help.",
    summary="The interval is so wide that it rules out little. Hauls on more days would help.",
)
OMITTED = NoteKind(
    "factor-not-allowed-for",
    "caution",
    "The index does not allow for {names}, whose mix changed between periods and which affected "
    "the catch. That could make or hide a trend.",
)
SEASONS_UNLIKE = NoteKind(
    "years-fished-in-different-months",
    "caution",
    "The traps fished different months in {first} and {last}, and the index does not allow for the "
    "month. That could make or hide a trend. Allowing for it compares like months, which is the "
    "fairer measure of change.",
    summary="The years were fished in different months, and the index does not allow for that.",
)
_SEASONS_APART = (
    "The traps fished different months in {first} and {last}, with too little overlap to allow for "
    "the month. These data cannot tell a change between the years from one between the seasons. "
    "Hauls in the same month of each year would."
)
UNADJUSTED = NoteKind(
    "nothing-allowed-for",
    "info",
    "The index allows for nothing yet, so it only rescales the raw catch per trap.",
    _SHOW_FACTORS,
)
CHANGED_WITH_PERIOD = NoteKind(
    "changed-with-period",
    "info",
    "The index includes any effect of {names}, which changed together with the period.",
)
SHARED_DAYS = NoteKind(
    "sites-share-days",
    "caution",
    "The sites have their good and bad days together, so the intervals may be too narrow. Allow "
    "for the month or the weather, or take each day as one replicate.",
    Offer("Take each day as one replicate", {"cluster": "day"}),
)
SOAK_NOT_IN_STEP = NoteKind(
    "catch-not-in-step-with-soak",
    "caution",
    "Catch does not rise in step with soak, as this model takes it to. Periods with longer soaks "
    "are then misjudged.",
    Offer("Estimate the effect of soak", {"soak": "slope"}),
)
LEFT_OUT = NoteKind("hauls-left-out", "data", "{hauls} left out, where {names} is blank.")
_LEFT_OUT_OF_LOG = "{hauls} left out, where {names} is blank or differs among the haul's rows."
EMPTIES_LEFT_OUT = NoteKind(
    "empty-hauls-left-out",
    "caution",
    "The hauls that have no {name} are all empty, so leaving them out makes the catch too high. "
    "Give it for every haul.",
)
NO_HAUL = NoteKind(
    "animals-without-haul", "data", "The effort sheet has no haul for {animals}, left out."
)
NO_EMPTY_TRAP = NoteKind(
    "no-empty-trap",
    "info",
    "The log shows no empty trap and there is no effort sheet. If some came up empty, poor periods "
    "look better than they were.",
    FILL_EFFORT,
)
DATE_IS_TRAP = NoteKind(
    "date-taken-as-trap",
    "caution",
    "The log names no traps and there is no effort sheet, so the index takes as many to have been "
    "hauled every day.",
    FILL_EFFORT,
)
LOG_UNUSED = NoteKind(
    "log-not-used", "info", "The sheet of hauls has rows, so the log is not used."
)
POISSON = NoteKind(
    "poisson",
    "info",
    "Catches vary no more than chance allows, so the model is Poisson, with no θ.",
)
NO_DAYS = NoteKind(
    "hauls-taken-as-independent",
    "info",
    "There are no dates, so the intervals take every haul to be independent of the others.",
)
NO_SOAK = NoteKind("no-soak", "info", "No soak is on record, so the model does not allow for it.")
SAME_SOAK = NoteKind("same-soak", "info", "Every haul had the same soak, so it has no slope.")
NO_PERIOD = NoteKind(
    "no-period",
    "info",
    "There are no years or months to compare, so there is no index.",
    ShowSetting("Choose the period", "period"),
)


def record_notes(data: IndexData, settings: CatchIndexSettings) -> Iterator[Note]:
    table, lost = data.table, ~data.used
    if lost.any():
        text = LEFT_OUT.text if table.sheet == "hauls" else _LEFT_OUT_OF_LOG
        hauls, names = count_of(int(lost.sum()), "haul"), join_words(data.lacking, joint="or")
        note = LEFT_OUT.worded(text.format(hauls=hauls, names=names))
        yield note.as_caution(bool(lost.mean() > _MATERIAL_SHARE))
    for name, blank in data.lacking.items():
        # By chance, so many would hardly all be empty.
        if (table.catch[blank] == 0).all() and np.mean(table.catch == 0) ** blank.sum() < _CLEAR_P:
            yield EMPTIES_LEFT_OUT(name=data.name_of(name))
    if table.unmatched:
        note = NO_HAUL(animals=count_of(int(table.unmatched), "animal"))
        yield note.as_caution(bool(table.unmatched > _MATERIAL_SHARE * np.nansum(table.catch)))
    if (whole := table.whole_catch) is not None:
        if not (whole == 0).any():
            yield NO_EMPTY_TRAP().as_caution(may_hide_empty_hauls(whole))
        elif len(whole) == len(table.date):
            yield from empty_trap_notes(table.date, whole)
    conditions = (
        (DATE_IS_TRAP, table.is_date_a_trap),
        (NO_DAYS, data.day is None),
        (NO_SOAK, data.soak != settings.soak),
        (SAME_SOAK, data.soak == "slope" and not data.soak_term),
        (NO_PERIOD, not (settings.period or data.records.period)),
    )
    yield from (kind() for kind, applies in conditions if applies)


def model_notes(data: IndexData, model: CatchModel, settings: CatchIndexSettings) -> list[Note]:
    """If there is no answer, nothing is said about how good it would be."""
    found = [*_structure_notes(data, model), *_empty_notes(data, model)]
    if any(note.level == "blocking" for note in found):
        return found
    found += _precision_notes(data, model)
    if model.periods:
        found += _omission_notes(data, model, settings)
        found += _season_notes(data, model, model.periods.ends, settings)
        found += _site_notes(data)
        found += [] if data.adjusters else [UNADJUSTED()]
    if data.soak == "offset" and try_term(model, data.records.offset[:, None]).p < _CLEAR_P:
        found.append(SOAK_NOT_IN_STEP())
    if data.is_by_site and data.day is not None and shared_day_p(model, data.day) < _SHARED_P:
        found.append(SHARED_DAYS())
    return found + [POISSON()] * bool(np.isinf(model.fit.theta))


def _structure_notes(data: IndexData, model: CatchModel) -> Iterator[Note]:
    (hauls, width), periods = model.matrix.shape, model.periods
    if periods and periods.ends[0] == periods.ends[1]:
        yield ONE_PERIOD(period=name_periods(data)[periods.ends[0]])
    elif hauls < width + 3:
        yield TOO_FEW(hauls=count_of(hauls, "haul"), coefficients=count_of(width, "coefficient"))
    elif not model.fit.converged:
        yield NO_FIT()
    lacks_index = periods is not None and not periods.is_determined
    for variables in model.confounded:
        names = [data.name_of(name) for name in variables]
        if len(names) == 1:
            yield CONSTANT(name=quote(names[0]))
        elif lacks_index and data.records.period in variables:
            # Where soak went with the period, its effect has to be assumed.
            remedy = ShowSetting("Choose the effect of soak", "soak") if "soak" in names else None
            yield PERIOD_CONFOUNDED(remedy=remedy, names=join_words(names))
            lacks_index = False
        else:
            is_harmless = periods is not None and periods.is_determined
            yield (OVERLAPPING if is_harmless else CONFOUNDED)(names=join_words(names))
    if lacks_index:
        yield NO_FIT()


def _empty_notes(data: IndexData, model: CatchModel) -> Iterator[Note]:
    for name, levels in model.empty_levels.items():
        if name == data.records.period:
            names = dict(zip(data.records.factors[name].levels, name_periods(data), strict=True))
            yield EMPTY_PERIOD(periods=join_words(names[level] for level in levels))
        else:
            note = EMPTY_LEVEL(name=data.name_of(name), levels=join_words(levels, 12, "or"))
            # Without an index, the effects are the answer.
            yield note.as_caution(model.periods is None)
    if model.vanishing:
        yield VANISHING(hauls=count_of(model.vanishing, "haul"))


def _precision_notes(data: IndexData, model: CatchModel) -> Iterator[Note]:
    records, (hauls, width), periods = data.records, model.matrix.shape, model.periods
    if (catches := np.count_nonzero(records.catch)) < _ENOUGH_CATCHES:
        yield FEW_CATCHES(count=catches, total=len(records.catch))
    elif hauls < _HAULS_PER_COEFFICIENT * width:
        yield MANY_COEFFICIENTS(hauls=count_of(hauls, "haul"), coefficients=f"{width} coefficients")
    elif periods:
        counts = group_sums(records.factors[records.period].codes, records.catch > 0)
        names = np.array(name_periods(data))[(counts > 0) & (counts < _ENOUGH_IN_PERIOD)]
        if len(names):
            yield THIN_PERIOD(periods=join_words(names))
    lone = periods.unreplicated if periods else np.nan_to_num(model.effects.unreplicated).max()
    if lone > _MATERIAL_SHARE and data.day is not None:
        yield UNREPLICATED()
    elif (periods.change_df if periods else np.nanmax([0, *model.effects.df])) < _ENOUGH_DF:
        yield FEW_REPLICATES(noun=data.cluster_noun)
    elif periods and periods.change.high > _WIDE * periods.change.low:
        yield WIDE(
            times=format_count(min(periods.change.high / max(periods.change.low, 1e-9), 1e9))
        )


def _omission_notes(
    data: IndexData, model: CatchModel, settings: CatchIndexSettings
) -> Iterator[Note]:
    """The sheet's other labels that would change the index."""
    shifts, confounded = {}, []
    for header, labels in data.table.labels.items():
        if header in data.records.variables or not _could_be_factor(labels := labels[data.used]):
            continue
        codes = factorize(labels)
        trial = try_term(model, scipy.sparse.eye_array(codes.max() + 1, format="csr")[codes])
        if np.isnan(trial.shift).any():
            confounded.append(data.name_of(header))
        elif trial.p < _CLEAR_P and np.ptp(trial.shift) > _MATERIAL_SHIFT:
            shifts[header] = np.ptp(trial.shift)
    if shifts:
        most = max(shifts, key=lambda header: shifts[header])
        remedy = Offer(f"Allow for {data.name_of(most)}", {"factors": (*settings.factors, most)})
        yield OMITTED(remedy=remedy, names=join_words(map(data.name_of, shifts)))
    if confounded:
        # Other sites are likely to hold other numbers, whatever the year.
        is_site = data.name_of(data.table.headers.get("site", "")) in confounded
        yield CHANGED_WITH_PERIOD(names=join_words(confounded)).as_caution(is_site)


def _site_notes(data: IndexData) -> Iterator[Note]:
    """With an effect for each site, one that was fished in a single period shows no change."""
    factors, name = data.records.factors, data.table.headers.get("site", "")
    if name not in factors or name == data.records.period:
        return
    site, period = factors[name], factors[data.records.period]
    visits = np.unique(site.codes * len(period.levels) + period.codes) // len(period.levels)
    names = np.array(site.levels, object)[np.bincount(visits) > 1]
    if 0 < 2 * len(names) < len(site.levels):
        note = FEW_SITES_REVISITED(
            count=len(names), total=len(site.levels), names=join_words(names, 4)
        )
        yield note.as_caution(len(names) < _ENOUGH_SITES)


def _season_notes(
    data: IndexData, model: CatchModel, ends: Sequence[int], settings: CatchIndexSettings
) -> Iterator[Note]:
    """Whether the two years that the answer compares were fished at different seasons."""
    records, days = data.records, data.table.date[data.used]
    period = records.factors[records.period]
    if (
        MONTH in settings.factors
        or not has_value(days).all()
        or not all(map(is_year, period.levels))
    ):
        return
    month = month_number(days) % 12
    # A column of the user's own may be the month.
    if any(
        len(set(zip(f.codes, month, strict=True))) == len(f.levels)
        for f in records.factors.values()
        if f is not period
    ):
        return
    if effort_overlap(month, records.traps, [period.codes == at for at in ends]) >= ALIKE_EFFORT:
        return
    first, last = (period.levels[at] for at in ends)
    # The step is not offered if it would leave no index.
    if np.isnan(try_term(model, scipy.sparse.eye_array(12, format="csr")[month]).shift).any():
        yield SEASONS_UNLIKE.worded(_SEASONS_APART.format(first=first, last=last))
    else:
        remedy = Offer("Allow for the month", {"factors": (*settings.factors, MONTH)})
        yield SEASONS_UNLIKE(remedy=remedy, first=first, last=last)


def _could_be_factor(labels: Array) -> bool:
    """Remarks are mostly blank, and codes and dates have too many values."""
    levels = set(labels.tolist()) - {""}
    if not 1 < len(levels) <= min(_MOST_LEVELS, len(labels) / _HAULS_PER_COEFFICIENT):
        return False
    are_dates = all(is_number_or_date(level) and not level.isdecimal() for level in levels)
    return has_value(labels).mean() >= 1 - _MATERIAL_SHARE and not are_dates
