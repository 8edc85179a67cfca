"""The notes of `catch-rate`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, SplitBy
from crabwise.core.common.text import (
    count_of,
    format_count,
    format_significant,
    join_words,
    lower_first,
    name_items,
)
from crabwise.core.methods.shared.capture_log.animals import unfiltered_catches
from crabwise.core.methods.shared.capture_log.hauls import soak_nights
from crabwise.core.methods.shared.capture_log.notes import omission_notes
from crabwise.core.methods.traps.catch_rate.inputs import CatchSummary
from crabwise.core.methods.traps.catch_rate.tables import SHARES
from crabwise.core.methods.traps.notes import FILL_EFFORT, empty_trap_notes
from crabwise.core.recapture.catch_rates import ALIKE_EFFORT, may_hide_empty_hauls
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.recapture.tags import CaptureLog

# The scatter of catches cannot be judged from fewer hauls than these, or fewer with a catch.
_ENOUGH_HAULS = 10
# The upper limit over the rate, beyond which the rate says little.
_WIDE = 3
# The width of the interval, beyond which a share of males says little.
_WIDEST_SHARE = 0.8
_MATERIAL_SHARE = 0.1
_USE_INDEX = Offer("Open the catch index", method="catch-index")

ONE_HAUL = NoteKind(
    "one-haul-rate",
    "caution",
    "One haul cannot show how much catches vary. The interval allows only for chance in the count, "
    "and is probably far too narrow.",
)
FEW_HAULS = NoteKind(
    "rate-from-few-hauls",
    "caution",
    "The record has only {count} hauls, too few to show how much catches vary. The rate and its "
    "interval are rough.",
)
FEW_CATCHES = NoteKind(
    "rate-from-few-catches",
    "caution",
    "Only {count} of the {total} hauls caught anything. If the animals are patchy, the true rate "
    "may be above the interval.",
    summary="Few hauls or none caught anything. If the animals are patchy, the true rate may be "
    "above the interval.",
)
_NO_CATCHES = (
    "No haul caught anything. If the animals are patchy, the true rate may be above the interval."
)
WIDE = NoteKind(
    "rate-imprecise",
    "caution",
    "Catches vary so much that the true rate may be {times} times as high. Quote the interval. "
    "Hauls on more dates would help.",
)
SATURATION = NoteKind(
    "catch-not-in-step-with-soak",
    "caution",
    "Catch does not rise in step with soak. Hauls of up to {nights} took {short} per trap-night, "
    "and longer ones {long}. So the rate depends on how long traps were left: compare only like "
    "soaks, or use a catch index, which allows for soak.",
    _USE_INDEX,
)
FEW_DATES = NoteKind(
    "rate-for-these-dates",
    "info",
    "With under three dates, the interval allows for differences among traps but not among days.",
)
ROWS_AS_ANIMALS = NoteKind(
    "rows-counted-as-animals",
    "caution",
    "Each row is counted as one animal. If a column holds their number, use it as Count.",
    ShowCell("Go to the log", "captures"),
)
NO_HAUL = NoteKind(
    "animals-without-haul",
    "data",
    "The effort sheet has no haul for {animals} ({rows}), left out of the rates.",
)
SOAK_IGNORED = NoteKind(
    "effort-without-soak",
    "caution",
    "The effort sheet has no soak, so each haul counts as one night, whatever the log says.",
    ShowCell("Enter the nights", "effort", "nights"),
)
NO_SOAK = NoteKind(
    "one-night-assumed",
    "info",
    "The log gives no soak, so each haul counts as one night.",
    ShowCell("Enter the nights", "captures", "nights"),
)
ROW_IS_TRAP = NoteKind(
    "row-taken-as-trap",
    "info",
    "The log names no traps and there is no effort sheet, so each row of counts is one trap.",
    FILL_EFFORT,
)
DATE_IS_TRAP = NoteKind(
    "date-taken-as-trap",
    "caution",
    "The log names no traps and there is no effort sheet, so each date is one trap. If there were "
    "more, the rates are too high.",
    FILL_EFFORT,
)
NO_EMPTY_TRAP = NoteKind(
    "no-empty-trap",
    "info",
    "The log shows no empty trap and there is no effort sheet. If some came up empty, the rates "
    "are too high.",
    FILL_EFFORT,
)
ALIKE_TRAPS = NoteKind(
    "alike-traps", "data", "These may be one trap, but are counted as two: {names}."
)
SEXES_CLUSTER = NoteKind(
    "sexes-cluster",
    "info",
    "The sex ratio differs among hauls or dates by more than chance, so its interval and its test "
    "allow for that.",
)
SEX_RATIO_UNKNOWN = NoteKind(
    "sex-ratio-unknown",
    "caution",
    "The share of males differs so much among so few hauls or dates that its interval rules out "
    "almost nothing.",
)
SITES_POOLED = NoteKind(
    "rate-pools-sites",
    "info",
    "The rate is over all {count} sites, so those with the most trap-nights count for most.",
    SplitBy("Split by site", "site"),
)
NO_SEX = NoteKind("no-sex-ratio", "info", "No animal has a sex, so there is no sex ratio.")
YEARS_UNLIKE = NoteKind(
    "years-sampled-differently",
    "caution",
    "The traps fished different {things} in {earlier} and {latest}, which may be all that makes "
    "those years differ. Use a catch index, or compare like with like.",
    _USE_INDEX,
    summary="The traps fished different months or sites in the last two years, which may be all "
    "that makes those years differ.",
)
THIN_YEAR = NoteKind(
    "year-from-few-hauls",
    "caution",
    f"There were under {_ENOUGH_HAULS} hauls in {{years}}, so the rate then and its interval are "
    "rough.",
)
RAW_TREND = NoteKind(
    "raw-rate-over-years",
    "info",
    "A change of gear, bait, sites or soak moves the catch rate even if the stock is the same. "
    "A catch index allows for those.",
    _USE_INDEX,
)
FEW_EXAMINED = NoteKind(
    "share-from-few-hauls",
    "info",
    "Under ten hauls are behind the {shares}, too few to show how much hauls differ. The interval "
    "may be too narrow.",
)
UNRECORDED = NoteKind("not-recorded", "info")
BLANK_IS_NO = NoteKind("blank-counted-as-no", "info")
# For each kind of animal: the words of those two notes.
_BLANKS = {
    "legal_share": ("The share of legal size leaves out {animals} with no size.", ""),
    "berried_share": (
        "The share berried leaves out {females} from hauls or years in which eggs were not "
        "recorded.",
        "A blank in Eggs is counted as not berried, for {females}.",
    ),
    "soft_share": (
        "The share soft-shelled leaves out {animals} whose shell was not recorded.",
        "Where no shell is written down as hard or old, a blank in Shell is counted as not soft, "
        "for {animals}.",
    ),
}
EGGS_WITHOUT_FEMALE = NoteKind(
    "eggs-without-female",
    "data",
    "The share berried leaves out animals that have eggs but are not entered as female ({rows}).",
)


def period_notes(summary: CatchSummary) -> Iterator[Note]:
    if (periods := summary.periods).spans_years:
        overlaps = {"months": periods.season_overlap, "sites": periods.site_overlap}
        if unlike := [name for name, overlap in overlaps.items() if overlap < ALIKE_EFFORT]:
            earlier, latest = periods.years.period[-2:]
            yield YEARS_UNLIKE(things=join_words(unlike), earlier=earlier, latest=latest)
        # The answer gives the last three. With so few hauls in all, the rate has its own caution.
        thin = periods.years.period[-3:][periods.years.rates.hauls[-3:] < _ENOUGH_HAULS]
        if len(thin) and len(summary.catch_by_haul) >= _ENOUGH_HAULS:
            yield THIN_YEAR(years=join_words(thin))
        yield RAW_TREND()


def share_notes(summary: CatchSummary, data: SheetData) -> Iterator[Note]:
    for name, counts in summary.kinds.items():
        numbers = counts.unrecorded, counts.blanks_as_no
        for kind, text, count in zip(
            (UNRECORDED, BLANK_IS_NO), _BLANKS[name], numbers, strict=True
        ):
            if count:
                gaps = {f"{noun}s": count_of(round(count), noun) for noun in ("animal", "female")}
                yield replace(kind.worded(text.format(**gaps)), topic=name)
    if thin := [
        n for n, c in summary.kinds.items() if np.count_nonzero(c.examined) < _ENOUGH_HAULS
    ]:
        names = join_words(lower_first(SHARES[name].label) for name in thin)
        # With so few hauls in all, the rate has its own caution.
        yield FEW_EXAMINED(shares=names).as_caution(len(summary.catch_by_haul) >= _ENOUGH_HAULS)
    if (unsexed := (data["eggs"] == "yes") & (data["sex"] != "female")).any():
        yield EGGS_WITHOUT_FEMALE(
            remedy=ShowCell("Go to the first", "captures", "sex", int(data.row_ids[unsexed][0])),
            rows=name_items("row", data.row_numbers[unsexed]),
        )


def rate_notes(summary: CatchSummary) -> Iterator[Note]:
    hauls, catches = len(summary.catch_by_haul), np.count_nonzero(summary.catch_by_haul)
    rate = summary.overall.rate
    if hauls == 1:
        yield ONE_HAUL()
    elif hauls < _ENOUGH_HAULS:
        yield FEW_HAULS(count=hauls)
    elif not catches:
        yield FEW_CATCHES.worded(_NO_CATCHES)
    elif catches < _ENOUGH_HAULS:
        yield FEW_CATCHES(count=catches, total=hauls)
    elif rate.high > _WIDE * rate.value:
        yield WIDE(times=format_count(rate.high / rate.value))
    if effect := summary.saturation:
        nights = f"{effect.nights:.1f}".removesuffix(".0")
        yield SATURATION(
            nights="1 night" if nights == "1" else f"{nights} nights",
            short=format_significant(effect.short.rate.value),
            long=format_significant(effect.long.rate.value),
        )
    if hauls > 1 and len(summary.days) < 3:
        yield FEW_DATES()
    if len(summary.by_site) > 1:
        yield SITES_POOLED(count=len(summary.by_site))
    if summary.sex_design_effect > 1:
        is_unknown = summary.male_share.high - summary.male_share.low > _WIDEST_SHARE
        yield SEX_RATIO_UNKNOWN() if is_unknown else SEXES_CLUSTER()


def record_notes(
    data: SheetData, effort: SheetData, log: CaptureLog, hauls: TrapHauls, summary: CatchSummary
) -> Iterator[Note]:
    # Rows that were pasted, or came from another method, have not been asked about.
    rows = data.every_row
    has_labels = any((rows[name] != "").any() for name in ("tag", "sex", "fate", "status"))
    has_details = has_labels or not np.isnan(rows["size"]).all()
    has_numbers = any(values.dtype != object for values in data.extras.values())
    if has_numbers and not has_details and "count" not in data.columns:
        yield ROWS_AS_ANIMALS()
    if len(effort):
        yield from _effort_sheet_notes(data, effort, log, hauls)
    else:
        yield from _log_effort_notes(data, log, hauls)
    yield from omission_notes(hauls)
    names = set(data["trap"].tolist())
    if alike := sorted(
        f"“{name[1:]}” and “{name}”"
        for name in names
        if name[:1].isalpha() and name[1:].isdigit() and name[1:] in names
    ):
        yield ALIKE_TRAPS(names=join_words(alike))
    if len(data) and "sex" in data.headers and summary.by_sex.keys() <= {"unknown"}:
        yield NO_SEX()


def _effort_sheet_notes(
    data: SheetData, effort: SheetData, log: CaptureLog, hauls: TrapHauls
) -> Iterator[Note]:
    if (unmatched := (hauls.of_row < 0) & (log.number > 0)).any():
        animals = log.number[unmatched].sum()
        is_material = animals > _MATERIAL_SHARE * np.nansum(log.number)
        yield NO_HAUL(
            remedy=ShowCell("Go to the first", "captures", "date", int(data.row_ids[unmatched][0])),
            animals=count_of(int(animals), "animal"),
            rows=name_items("row", data.row_numbers[unmatched]),
        ).as_caution(is_material)
    lacks_soak = np.isnan(soak_nights(effort.columns)).all()
    if lacks_soak and (abs(soak_nights(data.columns) - 1) > 0).any():
        yield SOAK_IGNORED()


def _log_effort_notes(data: SheetData, log: CaptureLog, hauls: TrapHauls) -> Iterator[Note]:
    catch, has_counts = unfiltered_catches(data, hauls.catch(log.number)), "count" in data.columns
    shows_empty = ((data.every_row["count"] if has_counts else catch) == 0).any()
    # Where nothing of a kind was caught, its hauls are known from the other rows.
    rows = data.columns if len(data) else data.every_row
    names_traps = (rows["trap"] != "").any() or not np.isnan(rows["traps"]).all()
    if np.isnan(soak_nights(rows)).all():
        yield NO_SOAK()
    if not names_traps:
        yield ROW_IS_TRAP() if has_counts else DATE_IS_TRAP()
    elif not shows_empty:
        yield NO_EMPTY_TRAP().as_caution(may_hide_empty_hauls(catch))
    elif not has_counts and len(catch) == len(hauls):
        yield from empty_trap_notes(hauls.day, catch)
