"""Copies of a project that are edited, saved, carried about and merged, without a window."""

from msgspec.structs import replace

from crabwise.core.common.records import new_id
from crabwise.core.common.steps import finish
from crabwise.core.project import columns, entry
from crabwise.core.project.edits import ReplaceProject, SetCells, SetHeading
from crabwise.core.project.history import History, Place
from crabwise.core.project.merging.lineage import describes, record_changes
from crabwise.core.project.merging.projects import merge_projects
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import Heading, RowIds
from crabwise.core.sheets.transforms.differences import choose_all
from crabwise.core.storage.validation import validate_project
from support.sheets import build_project, build_sheet, list_rows

HEADERS = ("Date", "Trap", "Tag", "Size")
FIRST_DAY = ("2025-05-01 T1 Y1 101", "2025-05-01 T1 Y2 102", "2025-05-01 T2 Y3 103")


def split(row):
    return [cell.strip("_") for cell in row.split()]


class Laptop:
    """Rows are written as their cells with spaces between, and _ for a blank."""

    def __init__(self, project):
        self.history = History(project)

    @classmethod
    def with_log(cls, *rows, headers=HEADERS, method="catch-rate"):
        cells = {header: [split(row)[at] for row in rows] for at, header in enumerate(headers)}
        return cls(build_project(build_sheet("Log", cells), method))

    @property
    def project(self):
        return self.history.project

    @property
    def sheet(self):
        return self.project.sheets[0]

    @property
    def rows(self):
        return [" ".join(cell or "_" for cell in row) for row in list_rows(self.sheet)]

    def column(self, header):
        return self.sheet.columns[self.sheet.headers.index(header)]

    def do(self, edit):
        self.history.do("edit", edit, Place())

    def add(self, *rows):
        texts = zip(*map(split, rows), strict=True)
        cells = dict(zip(self.sheet.column_ids, map(Cells.of, texts), strict=False))
        self.do(entry.append_rows(self.sheet, len(rows), cells))

    def set(self, row, header, text):
        self.do(self.setting(row, header, text))

    def setting(self, row, header, text):
        ids = RowIds([self.sheet.rows[row]])
        return SetCells(self.sheet.id, self.column(header).heading.id, ids, Cells.of([text]))

    def delete(self, row):
        self.do(entry.delete_rows(self.sheet, RowIds([self.sheet.rows[row]])))

    def put_column(self, heading, role="", at=None):
        analysis = self.project.analyses[0]
        name = next(n for n, binding in analysis.inputs.items() if binding.sheet == self.sheet.id)
        self.do(columns.put_column(self.project, analysis, name, heading, role, at))

    def add_column(self, header, role="", at=None):
        self.put_column(Heading(new_id(), header), role, at)

    def drop_column(self, header):
        self.do(columns.delete_column(self.project, self.sheet, self.column(header).heading.id))

    def read_as(self, header, **changes):
        heading = self.column(header).heading
        options = replace(heading.parse_options, **changes)
        self.do(SetHeading(self.sheet.id, replace(heading, parse_options=options)))

    def save(self):
        self.history.continue_from(self.project.lineage, record_changes(self.project).lineage)
        return self.project

    def copy(self):
        return Laptop(self.save())

    def preview(self, other, choices=()):
        return finish(merge_projects(self.project, other.save(), dict(choices)))

    def merge(self, other, /, **wishes):
        """Each wish settles one kind of difference. Returns what the preview listed."""
        result = self.preview(other)
        found = result.differences
        # As on the command line, what cannot be kept twice stays as it is here.
        choices = choose_all(result.unsettled, "mine") if "conflict" in wishes else {}
        for kind, choice in wishes.items():
            choices |= choose_all([each for each in found if each.kind == kind], choice)
        result = self.preview(other, choices) if choices else result
        assert result.unsettled == []
        assert validate_project(result.project) == result.project
        assert describes(result.project.lineage, result.project)
        self.do(ReplaceProject(result.project))
        return found
