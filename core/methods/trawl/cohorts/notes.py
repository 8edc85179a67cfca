"""The notes of `cohorts`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowCell, ShowSetting
from crabwise.core.common.text import format_large, format_percent, join_words, quote
from crabwise.core.methods.trawl.cohorts.inputs import (
    HarvestOptions,
    born_before_closure,
    is_counted,
)
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.methods.trawl.notes import MATERIAL_SHARE
from crabwise.core.trawl.cohorts import LARGEST_CV, RebuildingRates
from crabwise.core.trawl.harvest import MOST_FISHING

# With more left out than this, the answer is no longer about the stock.
_MATERIAL_SHARE = 1 / 3

# Beyond this, neighbouring ages lie under one SD apart, and no mixture can have parted them.
_WIDEST_AGE_SPAN = 2
_SEVERAL_AGES = (
    "Several ages have been taken for one in {names}, with {percent} % of the biomass: the sizes "
    "there cover about {years} years of growth."
)

NO_SINGLE_AGES = NoteKind(
    "several-ages",
    "blocking",
    f"{_SEVERAL_AGES} They cannot be worked back to one year of birth, so there is no gain or "
    "quota to report.",
    Offer("Only forecast the stock", {"closure_years": 0}),
)
SEVERAL_AGES = NoteKind(
    "several-ages",
    "caution",
    f"{_SEVERAL_AGES} They are all made to grow as animals of their mean size do, so the "
    "projection is rough, and its interval does not show that.",
)
FISHED_COHORTS = NoteKind(
    "fished-year-classes",
    "caution",
    "Year-classes born before the closure are included: {names}. They were fished and their ages "
    "are uncertain, so the increase may be far out.",
)
COHORTS_LEFT_OUT = NoteKind(
    "year-classes-left-out",
    "info",
    "Year-classes born before the closure are left out: {names}. They hold {percent} % of the "
    "biomass, and are in neither the gain nor the forecast. If the fishery was never closed, a "
    "closure of 0 years forecasts them all.",
    ShowSetting("Check the closure", "closure_years"),
)
STOCK_TOO_SMALL = NoteKind(
    "stock-below-year-classes",
    "data",
    "The whole stock that you gave is less than the sheet's {tonnes} t, so it is not used.",
    ShowSetting("Check the whole stock", "stock_t"),
)
CATCH_RUNS_OUT = NoteKind(
    "catch-runs-out",
    "info",
    "These year-classes cannot supply the whole catch: {options}. From then on the forecast takes "
    "what a fishing mortality of {most:g} would.",
)
NO_FORECAST = NoteKind(
    "no-forecast",
    "info",
    "The harvest options are not used, since nothing is projected forward.",
    ShowSetting("Project forward", "years_ahead"),
)
NO_OPTIONS = NoteKind(
    "no-harvest-options",
    "info",
    "With no closure there is no gain to take a quota from. To compare ways of fishing, list some "
    "yearly catches or fishing mortalities.",
    ShowSetting("List catches to try", "catch_t"),
)
UNCLEAR_CHANGE = NoteKind(
    "unclear-rebuilding",
    "caution",
    "The interval reaches zero, so these data do not show whether the stock grew.",
)
IMPRECISE_COHORTS = NoteKind(
    "imprecise-year-classes",
    "caution",
    "The standard error is {percent} % of the {what}. Survey errors that large are lopsided, so "
    "the truth lies outside the interval more often than it should.",
)
NO_ERRORS = NoteKind(
    "no-year-class-errors",
    "caution",
    "Without a standard error for every year-class there are no intervals, so nothing shows how "
    "far out the answer may be.",
)


def _age_notes(data: SheetData, settings: CohortSettings) -> Iterator[Note]:
    tonnes = data["biomass_t"] * is_counted(data, settings)
    if not (mixed := (data["age_span"] > _WIDEST_AGE_SPAN) & (tonnes > 0)).any():
        return
    share = float(tonnes[mixed].sum() / tonnes.sum())
    if share > MATERIAL_SHARE:
        kind = NO_SINGLE_AGES if settings.closure_years and share > 0.5 else SEVERAL_AGES
        years = np.average(data["age_span"][mixed], weights=tonnes[mixed])
        names = join_words(map(quote, data.names("cohort")[mixed]))
        yield kind(names=names, percent=format_percent(share), years=f"{years:.0f}")


def notes(data: SheetData, rates: RebuildingRates, settings: CohortSettings) -> Iterator[Note]:
    older, tonnes, increase = born_before_closure(data, settings), data["biomass_t"], rates.increase
    yield from _age_notes(data, settings)
    if tonnes[older].any():
        names = join_words(map(quote, data.names("cohort")[older]))
        if settings.older == "leave":
            share = float(tonnes[older].sum() / tonnes.sum())
            note = COHORTS_LEFT_OUT(names=names, percent=format_percent(share))
            yield note.as_caution(share > _MATERIAL_SHARE)
        else:
            remedy = None if older.all() else Offer("Leave them out", {"older": "leave"})
            yield FISHED_COHORTS(remedy=remedy, names=names)
    # A total that was rounded in a report is no slip.
    if settings.stock_t is not None and settings.stock_t < 0.995 * tonnes.sum():
        yield STOCK_TOO_SMALL(tonnes=format_large(tonnes.sum()))
    errors = data["se_t"]
    if np.isnan(increase.se) if settings.closure_years else not errors.sum() > 0:
        lacking = data.row_ids[is_counted(data, settings) & ~(data["se_t"] > 0)]
        row = int(lacking[0]) if len(lacking) else None
        yield NO_ERRORS(remedy=ShowCell("Enter standard errors", "cohorts", "se_t", row))
    elif not settings.closure_years:
        if errors.sum() > LARGEST_CV * tonnes.sum() > 0:
            percent = format_percent(errors.sum() / tonnes.sum())
            yield IMPRECISE_COHORTS(percent=percent, what="biomass")
    elif increase.low <= 0 <= increase.high:
        yield UNCLEAR_CHANGE()
    elif not rates.is_precise:
        yield IMPRECISE_COHORTS(percent=format_percent(rates.cv), what="change")


def harvest_notes(options: HarvestOptions, settings: CohortSettings) -> Iterator[Note]:
    if not settings.years_ahead and (settings.catch_t or settings.fishing_mortality):
        yield NO_FORECAST()
    if not (settings.closure_years or options.is_asked):
        yield NO_OPTIONS()
    if short := [
        f"{quote(each.label)} falls short in year {year} after the survey"
        for each in options.every
        if (year := each.forecast.runs_out)
    ]:
        note = CATCH_RUNS_OUT(options=join_words(short), most=MOST_FISHING)
        yield note.as_caution(bool(options.main.forecast.runs_out))
