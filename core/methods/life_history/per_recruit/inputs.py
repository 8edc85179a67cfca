"""From the settings, and perhaps a growth matrix, to a stock."""

import re

import numpy as np

from crabwise.core.analysis.inputs import Inputs, SheetData
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import format_exact, join_words, quote
from crabwise.core.life_history.per_recruit import ByMoults, Errors, OnCurve, Stock
from crabwise.core.life_history.size_weight import PowerCurve
from crabwise.core.methods.life_history.per_recruit.settings import MATRIX, PerRecruitSettings

_TO = re.compile(r"(?:to|x)?[\s_.]*([0-9]+(?:[.,][0-9]+)?)(?:\s*\(?mm\)?)?", re.IGNORECASE)
_MOST_CLASSES, _ROW_SUM = 120, 0.02
_LEAST_MORTALITY = 0.01


def missing_settings(inputs: Inputs[PerRecruitSettings]) -> list[str]:
    growth = () if len(inputs.sheets[MATRIX.name]) else ("l_infinity", "k")
    needed, settings = (*growth, "mortality", "fishing_mortality"), inputs.settings
    declared = {setting.name: setting for setting in settings.declared}
    return [name for name in needed if settings.value_of(declared[name]) is None]


def _read_matrix(data: SheetData, settings: PerRecruitSettings) -> ByMoults:
    """Of several sexes' matrices it takes the one for all, since the recruits grow alike."""
    sexes = set(data["sex"].tolist())
    if len(sexes) > 1 and "all" not in sexes:
        raise InputError(
            f"The matrix is for {join_words(sorted(sexes))}. Filter it to one of them."
        )
    rows = np.flatnonzero((data["sex"] == "all") | (len(sexes) == 1))
    rows = rows[data["from"][rows].argsort(kind="stable")]
    sizes = data["from"][rows]
    if not 1 < len(np.unique(sizes)) == len(sizes) <= _MOST_CLASSES:
        raise InputError(f"The matrix needs one row for each of 2 to {_MOST_CLASSES} size classes.")
    found = ((_TO.fullmatch(header.strip()), header) for header in data.extras)
    headers = {float(own[1].replace(",", ".")): header for own, header in found if own}
    if lacking := [format_exact(size) for size in sizes.tolist() if size not in headers]:
        raise InputError(f"The matrix has no column for growing to {join_words(lacking)} mm.")
    for header in (headers[size] for size in sizes.tolist()):
        if data.extras[header].dtype == object and (data.extras[header] != "").any():
            raise InputError(f"In the matrix, {quote(header)} must hold nothing but numbers.")
    columns = (data.extras[headers[size]][rows] for size in sizes.tolist())
    matrix = np.nan_to_num([np.zeros(len(rows)) if c.dtype == object else c for c in columns]).T
    totals = matrix.sum(axis=1)
    for at in np.flatnonzero((abs(totals - 1) > _ROW_SUM) | (matrix < 0).any(axis=1)):
        raise InputError(
            f"Row {data.row_numbers[rows[at]]} of the matrix adds up to {totals[at]:.3g}. Each row "
            "must hold chances that add up to 1."
        )
    return ByMoults(sizes, matrix / totals[:, None], settings.recruit_size)


def read_stock(inputs: Inputs[PerRecruitSettings]) -> Stock:
    settings, data = inputs.settings, inputs.sheets[MATRIX.name]
    given = settings.growth
    growth: OnCurve | ByMoults
    if len(data):
        growth = _read_matrix(data, settings)
    elif given.l_infinity and given.k and settings.recruit_size < given.l_infinity:
        growth = OnCurve(given.l_infinity, given.k, settings.recruit_size)
    else:
        raise InputError("A recruit must be smaller than L∞.")
    if not settings.mortality or settings.mortality < _LEAST_MORTALITY:
        raise InputError(f"Natural mortality must be at least {_LEAST_MORTALITY} a year.")
    males = PowerCurve(settings.weight_a or 1, settings.weight_b or 3)
    has_own = settings.female_weight_b and bool(settings.female_weight_a) == bool(settings.weight_a)
    females = (
        PowerCurve(settings.female_weight_a or 1, settings.female_weight_b or 3)
        if has_own
        else males
    )
    return Stock(
        growth,
        settings.mortality,
        settings.selection,
        settings.maturity,
        (males, females),
        settings.eggs_b or females.b,
        settings.berried_share if settings.maturity else 0,
        settings.discard_mortality,
        settings.sexes,
    )


def read_errors(settings: PerRecruitSettings, stock: Stock) -> Errors:
    natural = float(stock.mortality)
    total = natural + (settings.fishing_mortality or 0)
    return Errors(
        settings.growth.errors.root * isinstance(stock.growth, OnCurve),
        min((settings.mortality_se or 0) / natural, 1),
        min((settings.total_mortality_se or 0) / total, 1),
        (settings.maturity_se or 0) * bool(stock.maturity),
    )
