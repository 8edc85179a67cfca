"""The sentences of a report's Methods that every method shares: sources, species and rows."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date

from crabwise.core.analysis.prose import ProseContext, format_values
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.species import Species, SpeciesRole
from crabwise.core.common.dates import format_date
from crabwise.core.common.text import count_of, join_words, lower_first, quote
from crabwise.core.methods.registry import method_named
from crabwise.core.project.constant_origins import find_constant_origins
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import bound_sheets
from crabwise.core.project.species import species_of
from crabwise.core.project.split_result import NO_GROUP
from crabwise.core.sheets.filters import Comparison, Filter
from crabwise.core.sheets.findings import CheckedSheet, RowState
from crabwise.core.sheets.split_keys import SplitKey

_SPECIES: dict[SpeciesRole, str] = {
    "subject": "The species was {name}.",
    "predator": "The predator was {name}.",
    "prey": "The prey was {name}.",
}
# Common names that lose their capital in a sentence, as "Dungeness crab" and "Pacific cod" do not.
_PLAIN_NAME = re.compile(
    "(?:Blue|Brown|Edible|Fiddler|Ghost|Golden|Green|Hermit|Horseshoe|King|Mangrove|Mud|Porcelain|"
    "Red|Rock|Shore|Snow|Spider|Spiny|Squat|Stone|Swimming|Velvet) (?:king )?(?:crab|lobster)"
)
_CONDITIONS: dict[Comparison, str] = {
    "=": "{column} was {value}",
    "in": "{column} was {value}",
    "!=": "{column} was not {value}",
    "<": "{column} was below {value}",
    "<=": "{column} was at most {value}",
    ">": "{column} was above {value}",
    ">=": "{column} was at least {value}",
    "between": "{column} was from {value} to {last}",
}
_DATE_CONDITIONS: dict[Comparison, str] = _CONDITIONS | {
    "<": "{column} was before {value}",
    "<=": "{column} was on or before {value}",
    ">": "{column} was after {value}",
    ">=": "{column} was on or after {value}",
}
_REASONS = {
    RowState.FILTERED: "{count} outside that selection",
    RowState.EXCLUDED: "{count} that we excluded by hand",
    RowState.BAD: "{count} with an error",
    RowState.UNFINISHED: "{count} with a value missing",
    RowState.CUT_OFF: "{count} that depended on an unusable row",
}
_SPLITS = {
    "label": "each value of {column}",
    "classes": "each class of {column} (divided at {breaks})",
    "year": "each calendar year of {column}",
    "month": "each calendar month of {column}",
}


def name_species(species: Species) -> str:
    is_named_twice = species.latin and species.latin != species.name
    return f"{species.name} ({species.latin})" if is_named_twice else species.name


def build_context(
    project: Project, analysis: Analysis, sheets: Mapping[str, CheckedSheet]
) -> ProseContext:
    species = species_of(project, analysis, "subject")
    is_crab = species and re.search(r"\bcrabs?$", species.name, re.IGNORECASE)
    return ProseContext(
        "crab" if is_crab else "animal",
        species.measure if species else "",
        any(each.sheet.origin for each in sheets.values()),
        find_constant_origins(project, analysis),
    )


def describe_sources(project: Project, sheets: Mapping[str, CheckedSheet]) -> Iterator[str]:
    """Of the sheets that hold an example, or another analysis's results."""
    by_origin: dict[str, list[str]] = {}
    for each in sheets.values():
        by_origin.setdefault(each.sheet.origin, []).append(quote(each.sheet.name))
    for origin, names in by_origin.items():
        if origin:
            yield (
                "This analysis used an example supplied with Crabwise ({origin}), not observations "
                "of our own."
                if len(by_origin) == 1
                else "The data in {names} were an example supplied with Crabwise ({origin}), not "
                "observations of our own."
            ).format(origin=lower_first(origin), names=join_words(names))
    for sheet in (each.sheet for each in sheets.values()):
        if sheet.source and project.has_analysis(sheet.source.analysis):
            source = quote(project.analysis(sheet.source.analysis).name)
            yield f"The sheet {quote(sheet.name)} was filled from the results of {source}."
        elif sheet.source:
            yield f"The sheet {quote(sheet.name)} was filled from an earlier analysis's results."


def describe_species(project: Project, analysis: Analysis) -> Iterator[str]:
    for role in method_named(analysis.method).species_roles:
        if species := species_of(project, analysis, role):
            name = name_species(species)
            yield _SPECIES[role].format(name=lower_first(name) if _PLAIN_NAME.match(name) else name)


def _find_header(project: Project, analysis: Analysis, name: str) -> str:
    """A filter or a split may name a column by its part, which the reader has never seen."""
    columns = (bound.find(name) for bound in bound_sheets(project, analysis).values())
    return quote(next((column.heading.header for column in columns if column), name))


def _format_filter_value(value: str) -> str:
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", value):
            return format_date(date.fromisoformat(value))
    if not value:
        return "blank"
    return value if re.fullmatch(r"-?[0-9.,]+", value) else quote(value)


def _describe_condition(condition: Filter, header: str) -> str:
    values = list(map(_format_filter_value, (condition.value, *condition.more)))
    phrases = _DATE_CONDITIONS if re.match(r"\d{4}-\d\d-\d\d", condition.value) else _CONDITIONS
    value = join_words(values, 99, "or") if condition.comparison == "in" else values[0]
    return phrases[condition.comparison].format(column=header, value=value, last=values[-1])


def describe_selection(
    project: Project, analysis: Analysis, sheets: Mapping[str, CheckedSheet]
) -> Iterator[str]:
    """The filters, and how many rows of each sheet were left out, and why."""
    conditions = [
        _describe_condition(each, _find_header(project, analysis, each.column))
        for each in analysis.filters
    ]
    if conditions:
        yield f"We selected the records in which {join_words(conditions, 99)}."
    for checked in sheets.values():
        counts = {state: count for state in _REASONS if (count := checked.count(state))}
        if counts:
            reasons = join_words(_REASONS[s].format(count=f"{n:,}") for s, n in counts.items())
            rows = count_of(int(checked.sheet.filled().sum()), "row")
            yield f"Of the {rows} in {quote(checked.sheet.name)}, we left out {reasons}."


def _describe_key(key: SplitKey, header: str) -> str:
    phrase = _SPLITS.get(key.kind, "each three-month season of {column}")
    return phrase.format(column=header, breaks=format_values(key.breaks))


def describe_split(project: Project, analysis: Analysis, result: Result) -> Iterator[str]:
    if not result.groups:
        return
    keys = (_describe_key(k, _find_header(project, analysis, k.column)) for k in analysis.split)
    yield (
        f"We analysed the records separately for {join_words(keys)}, which made "
        f"{count_of(len(result.groups), 'group')}."
    )
    yield from (f"In all, {note.text}" for note in result.notes if note.kind == NO_GROUP)
    failed = [group.label for group in result.groups if group.result.verdict == "unsupported"]
    if failed and len(failed) < len(result.groups):
        yield f"The data supported no estimate for {join_words(failed)}."
