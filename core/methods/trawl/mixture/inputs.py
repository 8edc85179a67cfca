"""From a sheet of lengths, or a survey's specimens, to a record of each row of animals."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.life_history.size_weight import WeightCurves
from crabwise.core.methods.trawl.catch_inputs import read_weight_curves
from crabwise.core.methods.trawl.inputs import SurveySeries, read_surveys
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.trawl.survey import raise_to_stock


@dataclass(frozen=True, eq=False, kw_only=True)
class LengthRecords:
    """A value for each row of animals."""

    # The name of the sheet that they are in.
    sheet: str
    group: Array
    # Labels or numbers. None if the sheet names no hauls.
    haul: Array | None
    sex: Array
    length: Floats
    weight_g: Floats
    measured: Floats
    # What the row counts for in the stock.
    abundance: Floats
    weight_curves: WeightCurves
    # The surveys that they come from, if there are hauls.
    series: SurveySeries | None = None


def read_lengths(
    sheets: Mapping[str, SheetData], settings: MixtureSettings
) -> Steps[LengthRecords]:
    lengths, specimens = sheets["lengths"], sheets["specimens"]
    if not len(lengths) and not len(specimens):
        raise InputError("Enter lengths, or a survey's specimens.")
    by_catch = settings.weighting == "catch"
    if not len(lengths) and len(sheets["hauls"]):
        series = yield from read_surveys(sheets, settings.survey)
        return _survey_lengths(series, by_catch)
    data, group = (lengths, "group") if len(lengths) else (specimens, "survey")
    measured = np.nan_to_num(data["count"], nan=1)
    raising = np.nan_to_num(data["raising"], nan=1) if by_catch and data is specimens else 1
    return LengthRecords(
        sheet="lengths" if data is lengths else "specimens",
        group=data[group],
        haul=data["haul"] if "haul" in data.headers and (data["haul"] != "").any() else None,
        sex=data["sex"],
        length=data["length"],
        weight_g=data["weight_g"],
        measured=measured,
        abundance=measured * raising,
        weight_curves=read_weight_curves(data.columns, settings.survey),
    )


def _survey_lengths(series: SurveySeries, by_catch: bool) -> LengthRecords:
    catches, specimens = series.catches, series.catches.specimens
    if not len(specimens.haul):
        raise InputError("No specimen belongs to any of the hauls that are used.")
    abundance = raise_to_stock(catches, series.surveys) if by_catch else specimens.measured
    return LengthRecords(
        sheet="specimens",
        group=catches.hauls.survey[specimens.haul],
        haul=specimens.haul,
        sex=specimens.sex,
        length=specimens.length,
        weight_g=specimens.weight_g,
        measured=specimens.measured * (abundance > 0),
        abundance=abundance,
        weight_curves=catches.weight_curves,
        series=series,
    )
