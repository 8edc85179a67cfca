"""The sentences of `catch-rate`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.text import count_of, format_percent, join_words, name_items, quote
from crabwise.core.methods.recapture.catch_rate.inputs import CatchSummary
from crabwise.core.methods.shared.capture_log.columns import COUNT, count_columns
from crabwise.core.methods.shared.capture_log.hauls import soak_nights
from crabwise.core.recapture.hauls import TrapHauls
from crabwise.core.recapture.tags import CaptureLog


def answer(data: SheetData, summary: CatchSummary) -> str:
    total = summary.overall
    rate = format_estimate(total.rate, unit="animals per trap-night")
    hauls = count_of(int(total.hauls), "haul")
    nights = f"{total.trap_nights:.2f}".rstrip("0").rstrip(".")
    effort = "1 trap-night" if nights == "1" else f"{nights} trap-nights"
    sentences = [f"The traps took {rate}: {total.catch:.0f} in {hauls} and {effort}."]
    if not np.isnan(summary.male_share.value):
        share = format_estimate(summary.male_share, format_percent, "%", brief=True)
        sentences.append(f"{share} were male.")
    if summary.tagged or summary.recaptures:
        recaptures = count_of(summary.recaptures, "recapture")
        sentences.append(f"{recaptures} came from {summary.tagged} tagged and released.")
    # A record of hauls has a column for each kind, so the answer says which it is about.
    headers = [quote(data.headers[name]) for name in count_columns(data.headers)]
    if headers not in ([], [quote(COUNT.label)]):
        sentences.append(f"The catch is {' + '.join(headers)}.")
    return " ".join(sentences)


def no_rate(hauls: TrapHauls) -> str:
    *_, reason = _omission_warnings(hauls)
    return f"No haul can give a rate. {reason}"


def warnings(
    data: SheetData, effort: SheetData, log: CaptureLog, hauls: TrapHauls, summary: CatchSummary
) -> Iterator[str]:
    # Rows that were pasted, or came from another method, have not been asked about.
    has_labels = any((data[name] != "").any() for name in ("tag", "sex", "fate", "status"))
    has_details = has_labels or not np.isnan(data["size"]).all()
    has_numbers = any(values.dtype != object for values in data.extras.values())
    if has_numbers and not has_details and "count" not in data.columns:
        yield "Each row is counted as one animal. If a column holds their number, use it as Count."
    if len(effort):
        yield from _effort_sheet_warnings(data, effort, log, hauls)
    else:
        yield from _log_effort_warnings(data, log, hauls)
    yield from _omission_warnings(hauls)
    names = set(data["trap"].tolist())
    if alike := sorted(
        f"“{name[1:]}” and “{name}”"
        for name in names
        if name[:1].isalpha() and name[1:].isdigit() and name[1:] in names
    ):
        yield f"These may be one trap, but are counted as two: {join_words(alike)}."
    if np.isnan(summary.male_share.value):
        yield "No animal has a sex, so there is no sex ratio."


def _effort_sheet_warnings(
    data: SheetData, effort: SheetData, log: CaptureLog, hauls: TrapHauls
) -> Iterator[str]:
    if (unmatched := (hauls.of_row < 0) & (log.number > 0)).any():
        animals = count_of(int(log.number[unmatched].sum()), "animal")
        rows = name_items("row", data.row_numbers[unmatched])
        yield f"The effort sheet has no haul for {animals} ({rows}), left out of the rates."
    lacks_soak = np.isnan(soak_nights(effort.columns)).all()
    if lacks_soak and (abs(soak_nights(data.columns) - 1) > 0).any():
        yield (
            "The effort sheet has no soak, so each haul counts as one night, whatever the log says."
        )


def _log_effort_warnings(data: SheetData, log: CaptureLog, hauls: TrapHauls) -> Iterator[str]:
    if has_counts := "count" in data.columns:
        shows_empty = (data.every_row["count"] == 0).any()
    else:
        # A filter leaves hauls empty too, but only those that caught something else.
        shows_empty = (hauls.catch(log.number) == 0).any() and not data.filtered.any()
    names_traps = (data["trap"] != "").any() or not np.isnan(data["traps"]).all()
    if np.isnan(soak_nights(data.columns)).all():
        yield "The log gives no soak, so each haul counts as one night."
    if not names_traps and has_counts:
        yield (
            "The log names no traps and there is no effort sheet, so each row of counts is one "
            "trap."
        )
    elif not names_traps:
        yield "The log names no traps and there is no effort sheet, so each date is one trap."
    elif not shows_empty:
        yield (
            "The log shows no empty trap and there is no effort sheet. If some came up empty, "
            "the rates are too high."
        )


def _omission_warnings(hauls: TrapHauls) -> Iterator[str]:
    no_count, no_soak = hauls.lacks_count.sum(), (~hauls.gives_rate & ~hauls.lacks_count).sum()
    if no_count == 1:
        yield "1 haul has no count: left out of the rates, not taken as empty."
    elif no_count:
        yield f"{no_count} hauls have no count: left out of the rates, not taken as empty."
    if no_soak == 1:
        yield "1 haul has no soak: left out of the rates, not taken as empty."
    elif no_soak:
        yield f"{no_soak} hauls have no soak: left out of the rates, not taken as empty."
