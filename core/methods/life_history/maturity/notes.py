"""What `maturity` says about its data and its fit."""

import re
from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowSetting
from crabwise.core.common.text import (
    count_of,
    format_exact,
    format_percent,
    join_words,
    natural_sort_key,
    quote,
)
from crabwise.core.life_history.size_weight import EVERY_SEX
from crabwise.core.methods.life_history.animals import name_sex, passed_over_notes
from crabwise.core.methods.life_history.maturity.fits import Group, Maturation, find_partless

_FEWEST, _ENOUGH, _LEAST_SEPARATION, _STRICT_LEVEL = 3, 15, 3, 0.005
# The curve should be seen to within this share of both its ends.
_UNSEEN_END = 0.15
_PART_NAME = re.compile("claw|chela|abdom", re.IGNORECASE)
_CODES = ShowSetting("Tick the mature stages", "mature")

NEEDS_CODES = NoteKind(
    "mature-stages-needed", "blocking", "Which stages are mature? The sheet has {codes}.", _CODES
)
UNKNOWN_CODES = NoteKind(
    "mature-stages-absent", "caution", "No animal is at the ticked stage {codes}.", _CODES
)
NO_CURVE = NoteKind("no-maturity-curve", "blocking")
_FAILURES = {
    "none_mature": "None is mature, so there is no curve. Larger animals are needed.",
    "all_mature": "All are mature, so there is no curve. Smaller animals are needed, which traps "
    "may miss.",
    "no_overlap": "No immature animal is larger than a mature one, so there is no curve. They "
    "mature between {low} and {high} mm. Measure more of those sizes.",
    "no_rise": "The share that is mature does not clearly rise with size, so there is no curve.",
    "one_line": "The measured part follows one line, and shows no step at maturity.",
    "too_few": "Fewer than {least} are mature, or immature, which is too few for a curve.",
}
FEW = NoteKind(
    "few-maturing",
    "caution",
    "With {mature} mature and {immature} immature, the curve is rough, and may be further out than "
    "its interval says.",
)
ENDS_UNSEEN = NoteKind(
    "ogive-ends-unseen",
    "caution",
    "Over the sizes measured, the curve only runs from {low} to {high} % mature. The rest of it is "
    "assumed. Measure more of the {end} animals if you can.",
)
MISFIT = NoteKind(
    "ogive-misfit",
    "caution",
    "The shares do not follow a logistic curve, so its sizes are rough. That happens after a "
    "terminal moult, when large animals are scored as immature between broods, or when the "
    "animals come in hauls that differ.",
)
LINES_OVERLAP = NoteKind(
    "lines-overlap",
    "caution",
    "The two lines lie close for their scatter, so many animals could be on either. Check in the "
    "plot that there are two.",
)
BERRIED_ONLY = NoteKind(
    "berried-is-not-mature",
    "caution",
    "Berried is not the same as mature: females between broods carry no eggs. This is the size at "
    "which half are berried, which is larger than that at maturity.",
)
TERMINAL_MOULT = NoteKind(
    "terminal-moult",
    "info",
    "If they stop moulting at maturity, as snow crabs do, the curve describes this sample only, "
    "and is not the chance of maturing at each size.",
)
SEX_LACKS_PART = NoteKind(
    "sex-lacks-part", "caution", "The {sex} have nothing in {column}, so they have no curve."
)
UNSEXED = NoteKind("unsexed-left-out", "info", "The curves leave out {animals} of no known sex.")


def _list_codes(codes: set[str]) -> str:
    return join_words(map(quote, sorted(codes, key=natural_sort_key)), 12)


def ask_for_codes(data: SheetData) -> Note:
    return NEEDS_CODES(codes=_list_codes(set(data["stage"].tolist()) - {""}))


def _counts(group: Group) -> tuple[int, int]:
    mature = round(float(group.sample.counts @ group.sample.mature))
    return mature, group.animals.n - mature


def _failure(group: Group) -> str:
    if group.fit == "no_overlap":
        ends = group.sample.largest_immature, group.sample.smallest_mature
        return _FAILURES["no_overlap"].format(low=format_exact(ends[0]), high=format_exact(ends[1]))
    if isinstance(group.fit, str):
        return _FAILURES[group.fit]
    return _FAILURES["too_few"].format(least=_FEWEST) if min(_counts(group)) < _FEWEST else ""


def notes(found: Maturation) -> Iterator[Note]:
    has_curve = not all(map(_failure, found.groups))
    for group in found.groups:
        place = (
            []
            if group.sex == EVERY_SEX or len(found.groups) < 2
            else [name_sex(group.sex).capitalize()]
        )
        if failure := _failure(group):
            yield NO_CURVE.worded(failure, place).as_caution(has_curve)
        else:
            yield from _curve_notes(group, place)
    if absent := set(found.settings.mature) - set(found.animals.data["stage"].tolist()):
        yield from [UNKNOWN_CODES(codes=_list_codes(absent))] * (found.basis == "stage")
    if found.basis == "berried":
        yield BERRIED_ONLY()
    else:
        sign = quote(found.animals.data.headers[found.basis])
        yield from passed_over_notes(found.animals, f"size or nothing in {sign}")
    if found.basis == "part":
        yield from _partless_notes(found.animals.data)
        yield TERMINAL_MOULT()
    if unsexed := found.animals.n - sum(each.animals.n for each in found.groups):
        yield UNSEXED(animals=count_of(unsexed, "animal"))


def _partless_notes(data: SheetData) -> Iterator[Note]:
    """With the offer of a column that this sex has, and that is named as such a part."""
    for sex in find_partless(data):
        offers = (
            Offer(f"Use {quote(header)} for them", {"other_part": (header,)})
            for header, values in data.extras.items()
            if _PART_NAME.search(header) and values.dtype != object
            if not np.isnan(values[data["sex"] == sex]).all()
        )
        remedy = next(offers, ShowSetting("Choose their column", "other_part"))
        yield SEX_LACKS_PART((), remedy, sex=name_sex(sex), column=quote(data.headers["part"]))


def _curve_notes(group: Group, place: list[str]) -> Iterator[Note]:
    (mature, immature), ogive, sizes = _counts(group), group.ogive, group.sample.sizes
    if min(mature, immature) < _ENOUGH or not ogive.is_well_determined:
        yield FEW(place, mature=f"{mature:,}", immature=f"{immature:,}")
    low, high = ogive.share_mature(np.array([sizes.min(), sizes.max()])).value
    if max(low, 1 - high) > _UNSEEN_END:
        end = "smallest" if low > 1 - high else "largest"
        yield ENDS_UNSEEN(place, low=format_percent(low), high=format_percent(high), end=end)
    if group.lines and group.lines.separation < _LEAST_SEPARATION:
        yield LINES_OVERLAP(place)
    elif ogive.lack_of_fit(group.sample).p < _STRICT_LEVEL:
        yield MISFIT(place)
