"""Edits of a report's outline. The first of them ends its following the project's analyses."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from crabwise.core.analysis.result import Result
from crabwise.core.common.records import derived_id, new_id
from crabwise.core.common.text import unique_name
from crabwise.core.project.edits import DeletePlate, Edit, PutPlate, PutReport, combine
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.report import (
    FigureItem,
    HeadingItem,
    MethodsItem,
    PlateItem,
    PlateSpec,
    ReferencesItem,
    Report,
    ReportItem,
)
from crabwise.core.report.outline import analyses_of, list_items, result_items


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
        named = {key for item in self.items for key in analyses_of(self.project, item)}
        is_own = self.report.items is not None
        return [each for each in self.project.analyses if is_own and each.id not in named]

    def _set(self, items: Sequence[ReportItem]) -> Edit:
        return PutReport(replace(self.report, items=tuple(items)))

    def update(self, item: ReportItem) -> Edit:
        return self._set([item if each.id == item.id else each for each in self.items])

    def reorder(self, ids: Sequence[str]) -> Edit:
        return self._set(sorted(self.items, key=lambda item: ids.index(item.id)))

    def remove(self, item: ReportItem) -> Edit:
        """A plate is only reached through the outline, so it goes too."""
        plate = [DeletePlate(item.plate)] if isinstance(item, PlateItem) else []
        return combine([self._set([each for each in self.items if each.id != item.id]), *plate])

    def insert(self, item: ReportItem, after: str | None = None) -> Edit:
        """After the item with that id, or first if it is blank. With None, where it belongs."""
        ids = ["", *(each.id for each in self.items)]
        at = self._find_place(self.items, item) if after is None else ids.index(after)
        items = [*self.items[:at], item, *self.items[at:]]
        # A result brings its methods, if it is its analysis's first and the others have theirs.
        if not isinstance(item, MethodsItem) and any(isinstance(i, MethodsItem) for i in items):
            for analysis in self.list_left_out():
                if analysis.id in analyses_of(self.project, item):
                    self._add_section(items, "methods", analysis, [MethodsItem("", analysis.id)])
        return self._set(items)

    def _find_place(self, items: Sequence[ReportItem], new: ReportItem) -> int:
        """Methods go after the methods; a result after those of its analysis, or else after all."""
        is_methods, analyses = isinstance(new, MethodsItem), analyses_of(self.project, new)
        kin = [
            at + 1
            for at, item in enumerate(items)
            if isinstance(item, MethodsItem) == is_methods
            if is_methods or (analyses and analyses_of(self.project, item) == analyses)
        ]
        end = len(items)
        if end and isinstance(items[-1], ReferencesItem) and not isinstance(new, ReferencesItem):
            end -= 1 + (end > 1 and isinstance(items[-2], HeadingItem))
        return max(kin, default=end)

    def add_analysis(self, analysis: Analysis) -> Edit:
        """Its methods and main results, under its name if the others are under theirs."""
        items = list(self.items)
        results = result_items(self.project, analysis, self.results.get(analysis.id))
        self._add_section(items, "methods", analysis, [MethodsItem("", analysis.id)])
        self._add_section(items, "results", analysis, results)
        return self._set(items)

    def _add_section(
        self, items: list[ReportItem], section: str, analysis: Analysis, part: Sequence[ReportItem]
    ) -> None:
        has_names = any(isinstance(item, HeadingItem) and item.level == 2 for item in self.items)
        if new := [replace(item, id=new_id()) for item in part if not self.has(item)]:
            heading = HeadingItem(derived_id(section, "heading", analysis.id), analysis.name, 2)
            at = self._find_place(items, new[0])
            items[at:at] = [heading, *new] if has_names and not self.find(heading.id) else new

    def add_plate(self, after: str | None) -> tuple[PlateItem, Edit]:
        name = unique_name("Plate", (plate.name for plate in self.project.plates))
        item = PlateItem(new_id(), (plate := PlateSpec(new_id(), name, ())).id)
        return item, combine([PutPlate(plate), self.insert(item, after)])
