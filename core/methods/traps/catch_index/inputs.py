"""From the hauls and the settings of `catch-index` to its model."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.common.dates import MONTHS, month_number, year_of
from crabwise.core.common.errors import InputError, MissingColumnError
from crabwise.core.common.text import natural_sort_key, quote, unique_name
from crabwise.core.methods.traps.catch_index.hauls import HaulTable
from crabwise.core.methods.traps.catch_index.settings import MONTH, YEAR, CatchIndexSettings
from crabwise.core.sheets.dates import parse_month
from crabwise.core.sheets.values import has_value
from crabwise.core.stats.design import Covariate, Factor
from crabwise.core.stats.groups import factorize, factorize_columns, group_means
from crabwise.core.tagging.catch_index import CatchRecords

# A season that runs through New Year is shorter than this.
_YEAR_DAYS = 300
_MOST_COEFFICIENTS = 400


@dataclass(frozen=True, eq=False)
class IndexData:
    table: HaulTable
    records: CatchRecords
    # The table's hauls that are in the records, and those that lack each thing, by its name.
    used: Mask
    lacking: Mapping[str, Mask]
    # How soak enters, which is "none" if there is none on record; and its name as a covariate.
    soak: str
    soak_term: str
    # Numbers the days of the records' hauls. None if they are not known.
    day: Ints | None
    is_by_site: bool

    @property
    def adjusters(self) -> list[str]:
        """What the periods are made alike in."""
        names = [
            name
            for name, each in self.records.variables.items()
            if name != self.records.period
            if (each.width if isinstance(each, Factor) else np.ptp(each.values))
        ]
        return [self.name_of(name) for name in names] + ["soak"] * (self.soak == "offset")

    @property
    def is_monthly(self) -> bool:
        """Whether the periods are written as 2024-07."""
        labels = self.records.factors[self.records.period].levels
        return all(re.fullmatch("[12][0-9]{3}-(0[1-9]|1[0-2])", label) for label in labels) and (
            "month" in self.records.period.lower()
        )

    @property
    def cluster_noun(self) -> str:
        return "haul" if self.day is None else "site-day" if self.is_by_site else "day"

    def name_of(self, variable: str) -> str:
        """For the middle of a sentence."""
        is_own = variable == self.table.headers.get("site") and variable.lower() == "site"
        return "soak" if variable == self.soak_term else "site" if is_own else variable


def select_data(table: HaulTable, settings: CatchIndexSettings) -> IndexData:
    period = _choose_period(table, settings)
    labels = period | dict(table.chosen["factors"])
    if MONTH in settings.factors:
        labels[unique_name("month of the year", labels)] = _date_labels(table, "month of the year")
    numbers = dict(table.chosen["covariates"])
    if both := labels.keys() & numbers.keys():
        raise InputError(f"{quote(min(both))} cannot be both a covariate and a factor or period.")
    if (catch := set(table.catch_headers) & {*labels, *numbers}) and table.sheet == "hauls":
        raise InputError(f"{quote(min(catch))} is the catch, and so cannot also explain it.")
    soak = settings.soak if has_value(table.soak).any() else "none"
    needed = {"catch": table.catch, **labels, **numbers}
    needed |= {} if soak == "none" else {"soak": table.soak}
    lacking = {name: blank for name, each in needed.items() if (blank := ~has_value(each)).any()}
    if not (used := ~np.any([np.zeros(len(table.catch), bool), *lacking.values()], axis=0)).any():
        name = max(lacking, key=lambda each: lacking[each].sum())
        raise InputError(f"No haul has all that the model needs. Most often, {name} is blank.")

    variables: dict[str, Factor | Covariate] = {
        name: _factor(values[used], table.date[used] if name in period else None)
        for name, values in labels.items()
    }
    variables |= {name: Covariate(values[used]) for name, values in numbers.items()}
    log_soak, soak_term = np.log(table.soak[used]), ""
    if soak == "slope" and np.ptp(log_soak) > 1e-9:
        variables[soak_term := unique_name("ln soak", variables)] = Covariate(log_soak)
    _require_few(variables)
    day, site = _number_days(table, used), table.site[used]
    is_by_site = settings.cluster == "site-day" and len(set(site.tolist())) > 1
    keys = [np.arange(used.sum())] if day is None else [day, site] if is_by_site else [day]
    records = CatchRecords(
        table.catch[used],
        table.traps[used],
        log_soak if soak == "offset" else np.zeros(len(log_soak)),
        variables,
        "".join(period),
        factorize_columns(keys, len(site)),
    )
    return IndexData(table, records, used, lacking, soak, soak_term, day, is_by_site)


def _choose_period(table: HaulTable, settings: CatchIndexSettings) -> dict[str, Array]:
    """Its name and labels, or nothing."""
    taken = [*table.chosen["factors"], *table.chosen["covariates"]]
    if settings.period and settings.period[0] not in (YEAR, MONTH):
        return dict(table.chosen["period"])
    if settings.period:
        unit = settings.period[0].removeprefix("date:")
        return {unique_name(unit, taken): _date_labels(table, unit)}
    days, choices = table.date[has_value(table.date)], {}
    if len(days):
        is_long = np.ptp(days) > _YEAR_DAYS and np.ptp(year_of(days))
        unit = "year" if is_long else "month"
        choices[unit] = _date_labels(table, unit)
    else:
        parts = (part for part in ("year", "month") if part in table.date_parts)
        choices = {table.headers[part]: table.date_parts[part] for part in parts}
    for name, labels in choices.items():
        # Whoever makes the year a factor or a covariate wants no index by year as well.
        if len(set(labels.tolist()) - {""}) > 1 and name not in map(str.lower, taken):
            return {} if name in taken else {name: labels}
    return {}


def _date_labels(table: HaulTable, unit: str) -> Array:
    if not (dated := has_value(table.date)).any():
        # A column of months cannot tell one year's June from the next.
        is_mixed = unit == "month" and len(set(table.date_parts.get("year", ())) - {""}) > 1
        if (part := unit.split()[0]) in table.date_parts and not is_mixed:
            return table.date_parts[part]
        raise MissingColumnError(f"The {unit} needs a column of dates.", table.sheet, "date")
    months, labels = month_number(table.date[dated]), np.full(len(dated), "", object)
    if unit == "month of the year":
        labels[dated] = np.array(MONTHS, object)[months % 12]
    else:
        labels[dated] = months.astype("M8[M]").astype(f"M8[{unit[0].upper()}]").astype(str)
    return labels


def _factor(labels: Array, dates: Floats | None) -> Factor:
    """With its levels in their natural order. Periods named in words follow their dates."""
    names, codes = list(dict.fromkeys(labels.tolist())), factorize(labels)
    order = sorted(range(len(names)), key=lambda at: natural_sort_key(names[at]))
    if all(map(parse_month, names)):
        order.sort(key=lambda at: parse_month(names[at]))
    elif dates is not None and not all(map(str.isdecimal, names)):
        if has_value(dates).all():
            order = np.argsort(group_means(codes, dates), kind="stable").tolist()
        elif not all(name[-1].isdecimal() for name in names):
            order.sort()
    return Factor(tuple(names[at] for at in order), np.argsort(order)[codes], "treatment")


def _require_few(variables: Mapping[str, Factor | Covariate]) -> None:
    if sum(each.width for each in variables.values()) > _MOST_COEFFICIENTS:
        name = max(variables, key=lambda each: variables[each].width)
        raise InputError(
            f"{quote(name)} has {variables[name].width + 1:,} different values, and the model can "
            f"take {_MOST_COEFFICIENTS} in all. Group them, or make a measurement a covariate."
        )


def _number_days(table: HaulTable, used: Mask) -> Ints | None:
    if has_value(table.date[used]).any():
        return factorize_columns([np.nan_to_num(table.date[used], nan=-1e9)], int(used.sum()))
    if "day" in table.date_parts:
        return factorize_columns([p[used] for p in table.date_parts.values()], int(used.sum()))
    return None
