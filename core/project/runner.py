"""Running an analysis: the same steps for the window, the command line and `run`."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.analysis.settings import condition_holds
from crabwise.core.analysis.sheets import ColumnSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, as_steps
from crabwise.core.common.text import count_of, join_words, name_items, quote, truncate
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.studies import settings_of
from crabwise.core.sheets.checks import BoundSheet, check_sheet
from crabwise.core.sheets.findings import CheckedSheet, RowState

_MAX_PROBLEMS_SHOWN, _MAX_PLACES_SHOWN = 3, 7


def bound_sheet(project: Project, analysis: Analysis, name: str) -> BoundSheet:
    """How the analysis reads the sheet at one of its inputs."""
    method, binding = method_named(analysis.method), analysis.inputs[name]
    spec, settings = method.sheet(name), settings_of(project, analysis)
    layout, sheet = (
        spec.layout(binding.layout).expanded(names=binding.roles),
        project.sheet(binding.sheet),
    )
    bound = BoundSheet(sheet, layout, binding.roles, analysis.filters, settings=settings)
    chosen = {}
    for setting in method.settings:
        if isinstance(setting, Columns) and setting.sheet == name:
            columns = filter(None, map(bound.find, settings[setting.name]))
            chosen[setting.name] = {
                c.heading.id: _chosen_column_spec(bound.spec(c), setting) for c in columns
            }
    return replace(bound, chosen=chosen)


def _chosen_column_spec(own: ColumnSpec, setting: Columns) -> ColumnSpec:
    # M and male must make one group, so a column of choices is read as it is for the method.
    is_choice = (own.kind, setting.kind) == ("choice", "label")
    kind = own.kind if own.kind in setting.or_own else setting.kind
    return own if is_choice else ColumnSpec("", "", kind, need="optional")


def is_long(project: Project, analysis: Analysis) -> bool:
    return method_named(analysis.method).is_long(settings_of(project, analysis))


def settings_in_use(project: Project, analysis: Analysis) -> dict[str, Any]:
    """The settings that the other settings, and the first sheet's layout, give a part to play."""
    values, layouts = settings_of(project, analysis), [b.layout for b in analysis.inputs.values()]
    state = {**values, "layout": "".join(layouts[:1])}
    settings = method_named(analysis.method).settings
    return {each.name: values[each.name] for each in settings if condition_holds(each.when, state)}


def cache_key(project: Project, analysis: Analysis) -> object:
    """Two states of an analysis for which this is equal have the same checks and result."""
    sheets = [project.sheet(binding.sheet) for binding in analysis.inputs.values()]
    data = [(sheet.rows, sheet.columns, sheet.excluded, sheet.origin) for sheet in sheets]
    return settings_of(project, analysis), analysis.inputs, analysis.filters, data


def check_inputs(project: Project, analysis: Analysis) -> dict[str, CheckedSheet]:
    return {name: check_sheet(bound_sheet(project, analysis, name)) for name in analysis.inputs}


def compute(
    project: Project, analysis: Analysis, checked: Mapping[str, CheckedSheet]
) -> Steps[Result]:
    """Raises InputError if there is nothing to compute from."""
    method = method_named(analysis.method)
    bound_sheets = {name: bound_sheet(project, analysis, name) for name in analysis.inputs}
    _require_named_columns(analysis, bound_sheets)
    for spec in method.sheets:
        if spec.required or not checked[spec.name].sheet.is_blank():
            _require_rows(checked[spec.name], spec.required)
    sheets = {name: sheet.data for name, sheet in checked.items()}
    inputs = Inputs(sheets, method.settings_type(settings_of(project, analysis)))
    result = yield from as_steps(lambda: method.compute(inputs))

    warnings = [
        f"{method.sheet(name).label}: {warning}" if len(checked) > 1 else warning
        for name, sheet in checked.items()
        for warning in (
            *_omitted_row_warnings(sheet, bound_sheets[name]),
            *_query_warnings(sheet, bound_sheets[name]),
        )
    ]
    origins = list(dict.fromkeys(c.sheet.origin for c in checked.values() if c.sheet.origin))
    warnings += [f"This is an example. {origin}." for origin in origins]
    return replace(
        result,
        values={field.name: field.pick(result.values) for field in method.values},
        figures={
            name: _with_origin_in_title(drawing, "; ".join(origins))
            for name, drawing in result.figures.items()
        },
        warnings=[*warnings, *result.warnings],
    )


def _with_origin_in_title(drawing: LazyFigure, origin: str) -> LazyFigure:
    """An example's figures say what they are, wherever they end up."""

    def draw(subject: int) -> Figure:
        figure = drawing.draw(subject)
        return replace(figure, title=f"{origin}: {figure.title}" if figure.title else origin)

    return replace(drawing, draw=draw) if origin else drawing


def _require_named_columns(analysis: Analysis, bound_sheets: Mapping[str, BoundSheet]) -> None:
    def headers(places: Collection[BoundSheet]) -> str:
        return join_words([header for bound in places for header in bound.sheet.headers], most=30)

    for condition in analysis.filters:
        if not any(bound.find(condition.column) for bound in bound_sheets.values()):
            column, known = quote(condition.column), headers(bound_sheets.values())
            raise InputError(
                f"The filter {condition} names a column {column}, but there are only {known}."
            )
    for setting in method_named(analysis.method).settings:
        if isinstance(setting, Columns):
            bound = bound_sheets[setting.sheet]
            for header in analysis.own_settings[setting.name]:
                if not bound.find(header):
                    label, column, known = quote(setting.label), quote(header), headers([bound])
                    raise InputError(
                        f"{label} names a column {column}, but there are only {known}."
                    )


def _require_rows(checked: CheckedSheet, required: bool) -> None:
    name = quote(checked.sheet.name)
    if checked.missing_columns:
        labels = join_words(quote(spec.label) for spec in checked.missing_columns)
        raise InputError(f"The sheet {name} has no column for {labels}.")
    if required and not len(checked.data):
        if checked.count(RowState.BAD):
            raise InputError(f"No row of {name} can be used. {checked.problems(1, ('bad',))[0]}")
        if checked.count(RowState.UNFINISHED):
            raise InputError(f"No row of {name} is finished yet.")
        if checked.count(RowState.FILTERED):
            raise InputError(f"No row of {name} passes the filters.")
        if checked.count(RowState.EXCLUDED):
            raise InputError(f"Every row of {name} is excluded.")
        raise InputError(f"The sheet {name} has no rows.")


def _omitted_row_warnings(checked: CheckedSheet, bound: BoundSheet) -> Iterator[str]:
    def rows(*states: RowState) -> list[int]:
        numbers: list[int] = checked.row_numbers[np.isin(checked.states, states)].tolist()
        return numbers

    if bad := rows(RowState.BAD):
        reasons = " ".join(map(str, checked.problems(_MAX_PROBLEMS_SHOWN, ("bad",))))
        yield f"{count_of(len(bad), 'row')} left out for errors. {reasons}"
    if unfinished := rows(RowState.UNFINISHED):
        count, places = count_of(len(unfinished), "unfinished row"), name_items("row", unfinished)
        yield f"{count} left out ({places})."
    if later := rows(RowState.CUT_OFF):
        yield (
            f"Each row builds on those before it, so the estimate stops before row "
            f"{min(bad + unfinished)} and leaves out {count_of(len(later), 'later row')}."
        )
    if excluded := rows(RowState.EXCLUDED):
        # Rows that were stacked can come from one line of their file.
        places = name_items("row", dict.fromkeys(excluded))
        yield f"{count_of(len(excluded), 'excluded row')} left out ({places})."
    if filtered := checked.count(RowState.FILTERED):
        yield f"{count_of(filtered, 'row')} left out by the filters."
    before_last = checked.states[: np.flatnonzero(checked.states == RowState.USED).max(initial=0)]
    set_aside = np.isin(before_last, (RowState.EXCLUDED, RowState.FILTERED)).any()
    if bound.layout.sequential and set_aside:
        yield "Later rows are worked out as if the excluded or filtered ones had never happened."


def _query_warnings(checked: CheckedSheet, bound: BoundSheet) -> Iterator[str]:
    """Only the rows and columns that the method reads can affect its answer."""
    used = checked.states == RowState.USED
    columns = set(bound.roles.values()).union(*bound.chosen.values())
    for finding in checked.findings:
        if finding.level != "query" or columns.isdisjoint(finding.columns):
            continue
        if not (rows := finding.rows & used).any():
            continue
        first = replace(checked, findings=(replace(finding, rows=rows),)).problems(1)[0]
        cells, others = checked.sheet.column(finding.columns[0]).cells, np.flatnonzero(rows)[1:]
        places = [
            f"{checked.row_numbers[at]} ({truncate(cells[at], 20)})".removesuffix(" ()")
            for at in others[:_MAX_PLACES_SHOWN].tolist()
        ]
        places += [f"{len(others) - _MAX_PLACES_SHOWN} more"] * (len(others) > _MAX_PLACES_SHOWN)
        yield (
            f"{first} Likewise {name_items('row', places, _MAX_PLACES_SHOWN)}."
            if places
            else str(first)
        )
