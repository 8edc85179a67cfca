"""The notes of `consumption` on the weight eaten."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, ShowSetting
from crabwise.core.common.arrays import Mask
from crabwise.core.common.text import format_large
from crabwise.core.methods.predation.consumption.settings import ConsumptionSettings
from crabwise.core.methods.predation.consumption.wording import PreyTotal
from crabwise.core.methods.predation.notes import describe_counting, show_first_cell
from crabwise.core.predation.consumption import (
    HIGHEST_USUAL_RATION,
    HOPELESS_CV,
    ROUGH_CV,
    Consumption,
)

IMPOSSIBLE_RATION = NoteKind(
    "ration-impossible",
    "blocking",
    "The daily ration comes to as much as {ration} % of the predator's own weight. Check that its "
    "weight and the stomach content are both in grams.",
    noun="row",
)
HIGH_RATION = NoteKind(
    "ration-high",
    "caution",
    "The daily ration is as much as {ration} % of the predator's own weight, which few but larvae "
    "eat. Check the units.",
    noun="row",
)
TOO_UNCERTAIN = NoteKind(
    "consumption-too-uncertain",
    "blocking",
    "The errors of the inputs are too large to say even roughly how much was eaten. “What matters "
    "most” shows which needs more sampling.",
)
ROUGH = NoteKind(
    "consumption-rough",
    "caution",
    f"The amount eaten has a CV of over {100 * ROUGH_CV:.0f} %, so it may well lie above its "
    "interval. “What matters most” shows which input needs more sampling.",
)
NOTHING_EATEN = NoteKind(
    "nothing-eaten",
    "caution",
    "An input is 0, so the amount eaten is 0, with no interval. Prey that no stomach held may be "
    "rare rather than absent.",
)
NO_ERRORS = NoteKind(
    "consumption-without-errors",
    "caution",
    "Every input is taken as exact, so there are no intervals.",
    ShowSetting("Set the ration's CV", "ration_cv"),
)
ZERO_ROW = NoteKind(
    "group-ate-nothing", "info", "The amount eaten is 0, so it has no interval.", noun="row"
)
ASSUMED_CVS = NoteKind("assumed-cvs", "caution")
OWN_CVS = NoteKind("cvs-from-settings", "info")
_ASSUMED = {
    (True, True): "The intervals rest on CVs of {diet:g} % for diet and {biomass:g} % for predator "
    "biomass, which are assumed where a row has no standard error.",
    (True, False): "The intervals rest on a CV of {diet:g} % for diet, which is assumed where a "
    "row has no standard error.",
    (False, True): "The intervals rest on a CV of {biomass:g} % for predator biomass, which is "
    "assumed where a row has no standard error.",
}
ASSUMED_SEASON = NoteKind(
    "assumed-season",
    "caution",
    "Rows with no days take a season from the Bering Sea: 153 days, or 30 for moulting king crab. "
    "The amount eaten is in proportion to it.",
    ShowSetting("Enter the days", "days"),
)
FOOD_UNCOUNTED = NoteKind(
    "food-uncounted",
    "caution",
    "{gap} The daily ration depends on that weight, so the amounts eaten may be far out, and may "
    "differ between years for that reason alone.",
    Offer("Use a ration without it (Elliott and Persson)", {"ration": "elliott"}),
)
SHARED_BIOMASS = NoteKind(
    "biomass-of-other-prey",
    "info",
    "The predator biomass is that of another prey in the same year and size group. Enter its own "
    "if this prey's area holds more predators or fewer.",
    noun="row",
)


def input_notes(
    data: SheetData, took_biomass: Mask, settings: ConsumptionSettings
) -> Iterator[Note]:
    rows = np.isnan(data["ration_percent"]) & (settings.ration == "ursin")
    names = ("year", "size_group", "uncounted_percent", "prey_weight_g")
    if rows.any() and (gap := describe_counting(*(data[name][rows] for name in names))):
        yield FOOD_UNCOUNTED(gap=gap)
    if took_biomass.any():
        cell = show_first_cell("groups", data, took_biomass, "biomass_t")
        yield SHARED_BIOMASS(data.row_numbers[took_biomass], cell)


def ration_notes(data: SheetData, eaten: Consumption) -> Iterator[Note]:
    ration = eaten.ration_percent
    kind, most = (
        (IMPOSSIBLE_RATION, 100) if ration.max() > 100 else (HIGH_RATION, HIGHEST_USUAL_RATION)
    )
    if (rows := ration > most).any():
        is_typed = not np.isnan(data["ration_percent"][rows][0])
        cell = show_first_cell(
            "groups", data, rows, "ration_percent" if is_typed else "predator_weight_g"
        )
        yield kind(data.row_numbers[rows], cell, ration=format_large(ration.max()))


def precision_notes(totals: Sequence[PreyTotal], eaten: Consumption) -> Iterator[Note]:
    names, tonnes = np.array([total.name for total in totals]), eaten.total_tonnes
    if (some := tonnes.value > 0).any():
        if (tonnes.se > HOPELESS_CV * tonnes.value)[some].all():
            yield TOO_UNCERTAIN()
        elif (rough := eaten.total_cvs > ROUGH_CV).any():
            yield ROUGH(names[rough])
        if np.isnan(tonnes.low[some]).any():
            yield NO_ERRORS()
    if not some.all():
        yield NOTHING_EATEN(names[~some])


def assumption_notes(
    data: SheetData, eaten: Consumption, settings: ConsumptionSettings
) -> Iterator[Note]:
    ate = eaten.tonnes.value > 0
    if settings.days is None and np.isnan(data["days"][ate]).any():
        yield ASSUMED_SEASON()
    diet, biomass = (ate & np.isnan(data[name]) for name in ("percent_weight_se", "biomass_se_t"))
    if sentence := _ASSUMED.get((bool(diet.any()), bool(biomass.any()))):
        text = sentence.format(diet=settings.diet_cv, biomass=settings.biomass_cv)
        # A CV that the user has set is their own statement of the error.
        if diet.any() and settings.diet_cv == ConsumptionSettings.diet_cv.default:
            cell = show_first_cell(
                "groups", data, diet, "percent_weight_se", "Enter the SE of diet"
            )
            yield ASSUMED_CVS.worded(text, remedy=cell)
        elif biomass.any() and settings.biomass_cv == ConsumptionSettings.biomass_cv.default:
            cell = show_first_cell(
                "groups", data, biomass, "biomass_se_t", "Enter the SE of biomass"
            )
            yield ASSUMED_CVS.worded(text, remedy=cell)
        else:
            yield OWN_CVS.worded(text)
    if not ate.all() and (eaten.total_tonnes.value > 0).all():
        yield ZERO_ROW(data.row_numbers[~ate])
