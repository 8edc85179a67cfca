"""The notes of `impact`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.notes import Note, NoteKind
from crabwise.core.analysis.remedies import Offer, Remedy, ShowSetting
from crabwise.core.common.arrays import Mask
from crabwise.core.common.text import format_large, quote
from crabwise.core.methods.predation.impact.inputs import PreyStock, StockYears, read_years
from crabwise.core.methods.predation.impact.settings import StockUnit
from crabwise.core.methods.predation.inputs import name_key
from crabwise.core.methods.predation.notes import show_first_cell
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.predation.removal import ENOUGH_YEARS, is_clear_trend

_SHOW_UNIT = ShowSetting("Choose the unit", "unit")
_UNIT_WORDS: dict[StockUnit, set[str]] = {
    "numbers": {"number", "numbers", "abundance", "individuals"},
    "tonnes": {"t", "tonnes", "tons", "mt", "kg", "biomass", "weight"},
}
_UNIT_OFFERS: dict[StockUnit, Offer] = {
    "numbers": Offer("Use the number eaten", {"unit": "numbers"}),
    "tonnes": Offer("Use the tonnes eaten", {"unit": "tonnes"}),
}
UNITS_DIFFER = NoteKind("stock-units-differ", "blocking")
_HEADERS_DIFFER = (
    "{numbers} counts animals and {weight} weighs them, so one is no share of the other. Give "
    "both as numbers, or both as tonnes."
)
_SETTING_DIFFERS: dict[StockUnit, str] = {
    "numbers": "The unit is numbers of animals, but {weight} is a weight. Change one of them.",
    "tonnes": "The unit is tonnes, but {numbers} counts animals. Change one of them.",
}
FAR_OVER_STOCK = NoteKind(
    "eaten-far-over-stock",
    "blocking",
    "Up to {times} times as much was eaten as there was, so this is no share of the stock. Are "
    "both in the same unit, and not one in tonnes or millions and the other in animals? If the "
    "survey misses small prey, give their later survivors in place of the stock.",
    noun="year",
)
STOCK_LEFT_OUT = NoteKind(
    "stock-left-out",
    "caution",
    "Far more was eaten than there was, so this stock is left out of the answer. Check the units, "
    "or give later survivors in place of a stock that the survey misses.",
)
UNIT_NOT_CHOSEN = NoteKind(
    "stock-unit-not-chosen",
    "caution",
    "The sheet has both the number and the tonnes eaten, and the number was used. Say which unit "
    "the stock is in.",
    _SHOW_UNIT,
)
_NO_SHARE = (
    "There is no share. It needs the amount eaten in the chosen unit, and something eaten or "
    "surviving."
)
NO_SHARE = NoteKind("no-share-removed", "blocking", _NO_SHARE)
YEAR_WITHOUT_SHARE = NoteKind("year-without-share", "data", _NO_SHARE, noun="year")
OVER_STOCK = NoteKind(
    "eaten-over-stock",
    "caution",
    "More was eaten than there was, so the stock is too low or the amount eaten too high. Such a "
    "share has no interval.",
    noun="year",
)
LOPSIDED = NoteKind(
    "eaten-and-stock-lopsided",
    "caution",
    "The eaten and the surveyed differ so greatly that they may be in different units.",
    noun="year",
)
RECONSTRUCTED = NoteKind(
    "stock-reconstructed",
    "caution",
    "A reconstructed stock is the eaten plus the survivors (Forney 1977). That ignores all other "
    "deaths, and survivors that the survey missed, so the share is too high.",
)
NO_INTERVAL = NoteKind(
    "share-removed-without-interval",
    "caution",
    "The share has no interval, so nothing shows how far out it may be. An interval needs an "
    "amount eaten above 0, and its standard error.",
    noun="year",
)
EXACT_STOCK = NoteKind(
    "stock-taken-as-exact",
    "caution",
    "The stock has no standard error and is taken as exact, so the interval is too narrow.",
    noun="year",
)
ROUGH = NoteKind(
    "share-removed-rough",
    "caution",
    "The standard errors are so large that the share is only known to an order of magnitude.",
    noun="year",
)
_FEW_YEARS = (
    "So few years prove very little: three points fall in order by chance one time in three."
)
FEW_YEARS = NoteKind("few-years-for-trend", "info", _FEW_YEARS)
TREND_FROM_FEW_YEARS = NoteKind("trend-from-few-years", "caution", _FEW_YEARS)
FALL_FROM_ERROR = NoteKind(
    "share-falls-by-error",
    "caution",
    "The stock is on both axes, so error in it makes the share fall with the stock by itself.",
)


def unit_notes(data: SheetData, years: StockYears, stocks: Sequence[PreyStock]) -> Iterator[Note]:
    """On whether the eaten and the stock can be compared at all."""
    impossible = years.removal.impossible
    if not stocks:
        yield NO_SHARE(remedy=_offer_other_unit(data, years))
    elif conflict := _describe_conflict(data, years):
        yield UNITS_DIFFER.worded(conflict, remedy=_offer_other_unit(data, years) or _SHOW_UNIT)
    elif impossible.any():
        remedy = _offer_other_unit(data, years) or show_first_cell(
            "years", data, impossible, "stock"
        )
        if any(stock.is_possible for stock in stocks):
            yield STOCK_LEFT_OUT((s.name for s in stocks if not s.is_possible), remedy)
        else:
            times = format_large(years.removal.percent.value[impossible].max() / 100)
            yield FAR_OVER_STOCK(_name_years(years, impossible), remedy, times=times)
    if years.unit == "same" and not np.isnan(data["consumed_t"]).all():
        yield UNIT_NOT_CHOSEN()


def _describe_conflict(data: SheetData, years: StockYears) -> str:
    """Blank unless the headers name units that differ from each other, or from the setting."""
    used = [n for n in (years.eaten_column, "stock", "survivors") if not np.isnan(data[n]).all()]
    named: dict[str, str] = {}
    for header in (data.headers[name] for name in used):
        units = [unit for unit, words in _UNIT_WORDS.items() if words & name_key(header)]
        # "Number eaten (t)" is a weight.
        if units:
            named["weight" if "tonnes" in units else "numbers"] = quote(header)
    if len(named) > 1:
        return _HEADERS_DIFFER.format(**named)
    other = {"numbers": "weight", "tonnes": "numbers"}.get(years.unit)
    return _SETTING_DIFFERS[years.unit].format(**named) if other in named else ""


def _offer_other_unit(data: SheetData, years: StockYears) -> Remedy | None:
    """One that would give an answer."""
    for unit, offer in _UNIT_OFFERS.items():
        other = read_years(data, unit)
        has_shares = not np.isnan(other.removal.percent.value).all()
        is_sound = not (other.removal.impossible | other.removal.lopsided).any()
        if unit != years.unit and has_shares and is_sound and not _describe_conflict(data, other):
            return offer
    return None


def share_notes(data: SheetData, years: StockYears, stocks: Sequence[PreyStock]) -> Iterator[Note]:
    """On the years of the stocks that the answer gives."""
    removal, percent, given = years.removal, years.removal.percent, np.zeros(len(data), bool)
    for stock in stocks:
        given[stock.rows] = stock.is_possible
    over, has_interval = percent.value > 100, ~np.isnan(percent.low)
    for kind, found, column, label in (
        (LOPSIDED, removal.lopsided, years.eaten_column, "Go to the cell"),
        (OVER_STOCK, over, "stock", "Go to the cell"),
        (NO_INTERVAL, ~has_interval & ~over, years.se_column, "Enter the SE of eaten"),
        (EXACT_STOCK, has_interval & np.isnan(data["stock_se"]), "stock_se", "Enter its SE"),
        (ROUGH, removal.rough, years.se_column, "Go to the cell"),
    ):
        if (rows := found & given).any():
            places = () if (rows == given).all() else _name_years(years, rows)
            yield kind(places, show_first_cell("years", data, rows, column, label))
    if (removal.reconstructed & given).any():
        yield RECONSTRUCTED()
    if stocks and (rows := np.isnan(percent.value)).any():
        yield YEAR_WITHOUT_SHARE(
            _name_years(years, rows), show_first_cell("years", data, rows, years.eaten_column)
        )


def trend_notes(stocks: Sequence[PreyStock]) -> Iterator[Note]:
    trends = [stock.trend for stock in stocks if stock.trend]
    clear = list(filter(is_clear_trend, trends))
    if any(trend.n < ENOUGH_YEARS for trend in clear):
        yield TREND_FROM_FEW_YEARS()
    elif any(trend.n < ENOUGH_YEARS for trend in trends):
        yield FEW_YEARS()
    if any(trend.slope.value < 0 for trend in clear):
        yield FALL_FROM_ERROR()


def _name_years(years: StockYears, rows: Mask) -> list[str]:
    has_several = len(set(years.names)) > 1
    named = zip(map(format_year, years.removal.year[rows]), years.names[rows], strict=True)
    return [f"{year} ({name})" if name and has_several else year for year, name in named]
