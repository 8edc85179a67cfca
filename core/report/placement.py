"""Where in an outline a new item, or a new analysis's section, belongs."""

from collections.abc import Sequence

from crabwise.core.common.records import derived_id
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.report import (
    AnswerItem,
    FigureItem,
    HeadingItem,
    MethodsItem,
    PlateItem,
    ReferencesItem,
    ReportItem,
    SummaryItem,
    TableItem,
    TextItem,
)

# Those in which each of several analyses has a heading of its own.
_SECTIONS = ("methods", "results")
_RESULTS = AnswerItem | FigureItem | TableItem


def analyses_of(project: Project, item: ReportItem) -> list[str]:
    """The ids of the analyses that an item names. Some may have been deleted."""
    match item:
        case MethodsItem() | AnswerItem() | TableItem():
            return [item.analysis]
        case FigureItem():
            return [item.figure.analysis]
        case PlateItem():
            parts = (part for p in project.plates if p.id == item.plate for part in p.parts)
            return list(dict.fromkeys(part.analysis for part in parts))
        case HeadingItem() | TextItem() | SummaryItem() | ReferencesItem():
            return []


def list_named(project: Project, items: Sequence[ReportItem]) -> list[str]:
    """The ids of the analyses that the items name, in the order in which they first do."""
    return list(dict.fromkeys(key for item in items for key in analyses_of(project, item)))


def find_place(project: Project, items: Sequence[ReportItem], new: ReportItem) -> int:
    """After the items of its own kind and analysis; or else after the last section of its kind."""
    is_methods, analyses = isinstance(new, MethodsItem), analyses_of(project, new)
    own = [
        at
        for at, item in enumerate(items)
        if isinstance(item, MethodsItem) == is_methods
        if analyses and analyses_of(project, item) == analyses
    ]
    if own:
        return own[-1] + 1
    kind = MethodsItem if is_methods else _RESULTS
    if isinstance(new, kind) and (alike := [n for n, i in enumerate(items) if isinstance(i, kind)]):
        # The user's own words and plates after it are part of that section.
        at = alike[-1] + 1
        while at < len(items) and isinstance(items[at], TextItem | PlateItem):
            at += 1
        return at
    end = len(items)
    if end and isinstance(items[-1], ReferencesItem) and not isinstance(new, ReferencesItem):
        end -= 1 + (end > 1 and isinstance(items[-2], HeadingItem))
    return end


def add_sections(
    project: Project, items: Sequence[ReportItem], analysis: Analysis, new: Sequence[ReportItem]
) -> list[ReportItem]:
    """With an analysis's new methods and results, under its name if others are under theirs."""
    items, named = list(items), list_named(project, items)
    is_first_part = analysis.id not in named
    has_names = any(isinstance(item, HeadingItem) and item.level == 2 for item in items)
    # One analysis needed no heading, and two would run together without.
    if is_first_part and len(named) == 1 and not has_names:
        has_names, only = True, project.analysis(named[0])
        for section, kind in (("methods", MethodsItem), ("results", _RESULTS)):
            own = [at for at, item in enumerate(items) if isinstance(item, kind)]
            heading = name_section(section, only)
            # The user may have kept it at another level, and no two items may share an id.
            if own and all(item.id != heading.id for item in items):
                items.insert(own[0], heading)
    for section in _SECTIONS:
        if part := [i for i in new if isinstance(i, MethodsItem) == (section == "methods")]:
            heading, at = name_section(section, analysis), find_place(project, items, part[0])
            ids = [item.id for item in items]
            if heading.id in ids and is_first_part:
                at = ids.index(heading.id) + 1
            elif heading.id not in ids and has_names:
                part.insert(0, heading)
            items[at:at] = part
    return items


def name_section(section: str, analysis: Analysis) -> HeadingItem:
    return HeadingItem(derived_id(section, "heading", analysis.id), analysis.name, 2)


def list_heading_ids(analysis_id: str) -> list[str]:
    return [derived_id(section, "heading", analysis_id) for section in _SECTIONS]
