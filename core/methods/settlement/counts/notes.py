"""What `settlement-counts` says about its counts and its fit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, SplitBy
from crabwise.core.analysis.table import TableSpec
from crabwise.core.common.text import count_of, format_significant, join_words, quote
from crabwise.core.methods.settlement.counts.inputs import (
    CountSelection,
    PulseRegressions,
    find_plots,
)
from crabwise.core.methods.settlement.counts.settings import SettlementCountsSettings
from crabwise.core.methods.settlement.counts.tables import BY_PULSE, COEFFICIENTS
from crabwise.core.methods.settlement.notes import species_notes
from crabwise.core.methods.settlement.wording import name_pulse
from crabwise.core.settlement.curve_shape import (
    Obstacle,
    find_shortage,
    is_thin,
    spans,
)
from crabwise.core.settlement.density_regression import (
    DensityRegression,
    PulseFault,
    SettlerCounts,
    find_pulse_faults,
    has_infinite_coefficients,
)

# Losing more of the plots than this can no longer be taken for a few slips.
_MATERIAL_SHARE = 0.1
_IDENTITY = Offer("Use the identity link", {"link": "identity"})

ONLY_CONTROLS = NoteKind(
    "only-open-controls",
    "blocking",
    "There are only open controls, which are not in the regression. Enter the other plots too.",
    ShowCell("Go to the counts", "counts", "control"),
)
NO_SETTLERS = NoteKind(
    "no-settlers",
    "blocking",
    "No plot has a settler, so there is nothing to relate to the adults. Count again when larvae "
    "are settling.",
    noun="pulse",
)
FEW_DENSITIES = NoteKind(
    "too-few-densities",
    "blocking",
    "There are too few different densities to fit this curve. A straight line needs two, and each "
    "bend one more.",
    noun="pulse",
)
FEW_PLOTS = NoteKind(
    "too-few-plots-for-curve",
    "blocking",
    "With {plots}, this curve cannot be told from chance. Count more plots, across a wide range of "
    "adults.",
)
FEW_SETTLERS = NoteKind(
    "too-few-plots-with-settlers",
    "blocking",
    "Settlers were found on only {occupied} of the {plots}, too few to show how they follow the "
    "adults. Count more or larger plots, or count when more larvae are settling.",
)
INFINITE = NoteKind(
    "infinite-log-coefficients",
    "blocking",
    "Settlers were found at so few densities that the log link's coefficients are infinite, and "
    "are left blank. The identity link has no such limit.",
    _IDENTITY,
)
BLANK_COEFFICIENTS = NoteKind(
    "blank-log-coefficients",
    "info",
    "The log link's coefficients are infinite, and are left blank.",
)
EXACT_FIT = NoteKind(
    "counts-without-scatter",
    "blocking",
    "The curve passes through every count, which leaves no error to test it by. Enter each plot's "
    "own count, not means or fitted values.",
)
# For one pulse, while the answer stands for others.
PULSE_OF_ZEROS = NoteKind(
    "pulse-of-zeros", "info", "There are only zeros, which were left out.", noun="pulse"
)
PULSE_LEFT_OUT = NoteKind(
    "pulse-with-few-densities",
    "caution",
    "There are too few different densities for this curve, so these counts were left out.",
    noun="pulse",
)
PULSE_INFINITE = NoteKind(
    "pulse-with-infinite-coefficients",
    "caution",
    "Settlers were found at so few densities that the log link's coefficients are infinite, so "
    "these counts were left out.",
    _IDENTITY,
    "pulse",
)
PULSE_UNTESTED = NoteKind(
    "pulse-untested",
    "info",
    "Settlers were found on {occupied} of the {plots}. That cannot show how they follow the "
    "adults, so no claim is made, though these counts are in the fit of all pulses together.",
    noun="pulse",
    summary="These counts cannot show how settlers follow the adults, so no claim is made, though "
    "they are in the fit of all pulses together.",
)
NO_AVERAGE = NoteKind(
    "no-average-over-pulses",
    "caution",
    "The mean density, {adults} adults, lies outside the densities that were counted. So there "
    "is no average over pulses, and the coefficients of all pulses together should not be read.",
    SplitBy("Split by pulse", "pulse"),
    "pulse",
)
_NO_AVERAGE_OF_FEW = (
    "The other pulses have too few counts for an average over pulses, so the coefficients of all "
    "pulses together should not be read."
)
THIN = NoteKind(
    "few-plots-for-interval",
    "caution",
    "With {plots}, {occupied} of them with settlers, one or two plots can sway the curve and its "
    "interval may be too narrow. More plots would help.",
    noun="pulse",
    summary="There are few plots with settlers, so one or two can sway each curve and its interval "
    "may be too narrow. More plots would help.",
)
ON_BOUNDARY = NoteKind(
    "curve-touches-zero",
    "caution",
    "The best curve touches zero settlers, so its Wald errors, intervals and bands cannot be "
    "trusted. Read “p by deviance” in the table {table} instead.",
    noun="pulse",
)
REPEATED_PLOTS = NoteKind(
    "plots-counted-again",
    "caution",
    "By {columns}, the same plots were counted in several pulses, and those with many settlers for "
    "their adults tend to stay so. Each pulse's own result stands, but intervals over all pulses "
    "may be too narrow.",
    SplitBy("Split by pulse", "pulse"),
)
ROBUST = NoteKind(
    "robust-limits",
    "info",
    "The usual Wald interval would be too narrow, since the counts are few or scatter unevenly. "
    "Intervals, bands and words rest on robust errors instead.",
)
NO_COLONISERS = NoteKind(
    "colonisers-not-counted", "data", "{rows} with no count of colonisers left out."
)
MANY_WITHOUT_COLONISERS = replace(NO_COLONISERS, level="caution")
CONTROLS = NoteKind(
    "open-controls",
    "info",
    "Open controls are compared with the empty cages, and are not in the regression.",
)
_FAULTS: dict[PulseFault, tuple[NoteKind, NoteKind]] = {
    "too_few_densities": (FEW_DENSITIES, PULSE_LEFT_OUT),
    "only_zeros": (NO_SETTLERS, PULSE_OF_ZEROS),
}
_OBSTACLES: dict[Obstacle, NoteKind] = {
    "few_rows": FEW_PLOTS,
    "few_settlers": FEW_SETTLERS,
    "infinite": INFINITE,
    "exact": EXACT_FIT,
    "extrapolated": FEW_PLOTS,
}


def notes(
    data: SheetData,
    selection: CountSelection,
    fits: PulseRegressions | None,
    settings: SettlementCountsSettings,
) -> list[Note]:
    found = list(species_notes(data))
    if fits:
        found += [*_fit_notes(selection, fits, settings), *_repeat_notes(data, selection, fits)]
    found += _omission_notes(selection, settings)
    if not selection.every_pulse.pulses:
        found.append(ONLY_CONTROLS())
    elif selection.has_controls:
        found.append(CONTROLS())
    return found


def _repeat_notes(
    data: SheetData, selection: CountSelection, fits: PulseRegressions
) -> Iterator[Note]:
    if fits.by_pulse and not fits.shape.obstacle and (plots := find_plots(data, selection.rows)):
        headers, plot = plots
        if fits.together.has_alike_repeats(plot):
            yield REPEATED_PLOTS(columns=join_words(map(quote, headers)))


def _sizes(counts: SettlerCounts) -> dict[str, Any]:
    """Over several pulses, one plot may have been counted several times."""
    noun = "count" if len(counts.pulses) > 1 else "plot"
    return {"plots": count_of(len(counts.settlers), noun), "occupied": counts.occupied}


def _offer_line(counts: SettlerCounts, settings: SettlementCountsSettings) -> Offer | None:
    """Only if a straight line could be tested where this curve cannot."""
    if settings.degree == 1 or find_pulse_faults(counts, 1) or find_shortage(counts, 1):
        return None
    return Offer("Fit a straight line", {"degree": 1})


def _omission_notes(
    selection: CountSelection, settings: SettlementCountsSettings
) -> Iterator[Note]:
    every, is_partial = selection.every_pulse, bool(selection.counts.pulses)
    for name, fault in selection.faults.items():
        places = [name_pulse(name)] * (len(every.pulses) > 1)
        remedy = _offer_line(every.subset(every.pulse == name), settings)
        yield _FAULTS[fault][is_partial](places, remedy)
    if selection.infinite_pulses:
        yield PULSE_INFINITE(map(name_pulse, selection.infinite_pulses))
    if rows := selection.rows_without_colonisers:
        is_material = len(rows) > _MATERIAL_SHARE * (len(rows) + len(every.settlers))
        kind = MANY_WITHOUT_COLONISERS if is_material else NO_COLONISERS
        go_to = ShowCell("Go to the cell", "counts", "colonisers", rows[0])
        yield kind(remedy=go_to, rows=count_of(len(rows), "row"))


def _fit_notes(
    selection: CountSelection, fits: PulseRegressions, settings: SettlementCountsSettings
) -> Iterator[Note]:
    counts, obstacle = selection.counts, fits.shape.obstacle
    if obstacle and not fits.tested_pulses:
        is_shortage = obstacle in ("few_rows", "few_settlers")
        remedy = _offer_line(counts, settings) if is_shortage else None
        yield _OBSTACLES[obstacle](remedy=remedy, **_sizes(counts))
        if is_shortage and fits.together.is_infinite.any():
            yield BLANK_COEFFICIENTS()
        return
    if obstacle == "extrapolated":
        mean = counts.mean_densities["adults"]
        outside = (name for name, each in fits.by_pulse.items() if not spans(each.counts, mean))
        yield NO_AVERAGE(map(name_pulse, outside), adults=format_significant(mean))
    elif obstacle:
        yield NO_AVERAGE.worded(_NO_AVERAGE_OF_FEW)
    claimed = {name_pulse(name): fits.by_pulse[name] for name in fits.tested_pulses}
    claimed = claimed or {"": fits.together}
    # Pulses only have intervals in the headline if they differ, or have no average.
    for name, each in (claimed if obstacle or fits.pulses_differ else {"": fits.together}).items():
        if is_thin(each):
            yield THIN([name], **_sizes(each.counts))
    yield from _boundary_notes(claimed, BY_PULSE if fits.tested_pulses else COEFFICIENTS, settings)
    for name, each in fits.by_pulse.items():
        if name not in fits.tested_pulses:
            yield PULSE_UNTESTED([name_pulse(name)], **_sizes(each.counts))
    if any(each.robust_fit for each in (fits.together, *claimed.values())):
        yield ROBUST()


def _boundary_notes(
    claimed: dict[str, DensityRegression], table: TableSpec, settings: SettlementCountsSettings
) -> Iterator[Note]:
    """A log link's curve may come near zero in its tails, which does its errors no harm."""
    touching = {name: each for name, each in claimed.items() if each.fit.on_boundary}
    if touching and settings.link == "identity":
        fails = any(has_infinite_coefficients(e.counts, settings.degree) for e in touching.values())
        remedy = None if fails else Offer("Use the log link", {"link": "log"})
        yield replace(ON_BOUNDARY(touching, remedy, table=quote(table.title)), table=table.name)
