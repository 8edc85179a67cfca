"""Edits of a report's outline. The first of them makes the outline the user's own."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from crabwise.core.analysis.result import Result
from crabwise.core.common.records import derived_id, new_id
from crabwise.core.common.text import unique_name
from crabwise.core.project.edits import DeletePlate, Edit, PutPlate, PutReport, combine
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.report import (
    FigureItem,
    MethodsItem,
    PlateItem,
    PlateSpec,
    Report,
    ReportItem,
)
from crabwise.core.report.outline import list_items, result_items, with_items
from crabwise.core.report.placement import (
    add_sections,
    analyses_of,
    find_place,
    list_heading_ids,
    list_named,
)


def report_of(project: Project) -> Report:
    """Its own or, until the user changes anything, the one that it would have."""
    return project.report or Report(derived_id("report"))


class Outline:
    """A project's outline as it stands with these results, which are by their analyses' ids."""

    def __init__(self, project: Project, results: Mapping[str, Result]) -> None:
        self.project, self.results, self.report = project, results, report_of(project)
        self.items = list_items(project, self.report, results)

    def find(self, item_id: str) -> ReportItem | None:
        return next((item for item in self.items if item.id == item_id), None)

    def has(self, item: ReportItem) -> bool:
        """Whether one that shows the same is there."""
        return self._identify(item) in map(self._identify, self.items)

    def _identify(self, item: ReportItem) -> object:
        if not isinstance(item, FigureItem):
            return replace(item, id="")
        ref, result = item.figure, self.results.get(item.figure.analysis)
        drawing = result.figures.get(ref.figure) if result else None
        return replace(ref, subject=ref.subject or "".join(drawing.subjects[:1] if drawing else ()))

    def list_left_out(self) -> list[Analysis]:
        named = list_named(self.project, self.items)
        is_own = self.report.items is not None
        return [each for each in self.project.analyses if is_own and each.id not in named]

    def _set(self, items: Sequence[ReportItem]) -> Edit:
        return PutReport(with_items(self.project, self.report, items))

    def update(self, item: ReportItem) -> Edit:
        return self._set([item if each.id == item.id else each for each in self.items])

    def reorder(self, ids: Sequence[str]) -> Edit:
        return self._set(sorted(self.items, key=lambda item: ids.index(item.id)))

    def remove(self, item: ReportItem) -> Edit:
        """A plate is only reached through the outline, so it goes too."""
        plate = [DeletePlate(item.plate)] if isinstance(item, PlateItem) else []
        return combine([self._set([each for each in self.items if each.id != item.id]), *plate])

    def find_headed(self, item: ReportItem) -> Analysis | None:
        """The analysis whose own heading this is."""
        return next((a for a in self.project.analyses if item.id in list_heading_ids(a.id)), None)

    def remove_analysis(self, analysis: Analysis) -> Edit:
        """Its headings, methods and results. Plates and the user's own words stay."""
        headings = list_heading_ids(analysis.id)
        return self._set(
            [
                item
                for item in self.items
                if isinstance(item, PlateItem) or analyses_of(self.project, item) != [analysis.id]
                if item.id not in headings
            ]
        )

    def insert(self, item: ReportItem, after: str | None = None) -> Edit:
        """After the item with that id, or first if it is blank. With None, where it belongs."""
        items, new = list(self.items), list[ReportItem]()
        firsts = [a for a in self.list_left_out() if a.id in analyses_of(self.project, item)]
        if firsts and after is None:
            new.append(item)
        else:
            ids = ["", *(each.id for each in items)]
            items.insert(
                find_place(self.project, items, item) if after is None else ids.index(after), item
            )
        # A result brings its methods, if it is its analysis's first and the others have theirs.
        has_methods = any(isinstance(each, MethodsItem) for each in items)
        for analysis in firsts:
            if has_methods and not isinstance(item, MethodsItem):
                new.append(MethodsItem(new_id(), analysis.id))
            items, new = add_sections(self.project, items, analysis, new), []
        return self._set(items)

    def add_analysis(self, analysis: Analysis) -> Edit:
        """Its methods and main results."""
        results = result_items(self.project, analysis, self.results.get(analysis.id))
        parts = (MethodsItem("", analysis.id), *results)
        new = [replace(item, id=new_id()) for item in parts if not self.has(item)]
        return self._set(add_sections(self.project, self.items, analysis, new))

    def add_plate(self, after: str | None) -> tuple[PlateItem, Edit]:
        name = unique_name("Plate", (plate.name for plate in self.project.plates))
        item = PlateItem(new_id(), (plate := PlateSpec(new_id(), name, ())).id)
        return item, combine([PutPlate(plate), self.insert(item, after)])
