"""A project: sheets, and the analyses that read them."""

from typing import Any

from crabwise.core.analysis.figure_edits import FigureEdits
from crabwise.core.common.records import Record
from crabwise.core.sheets.filters import Filter
from crabwise.core.sheets.sheet import Sheet


class Binding(Record, frozen=True):
    """The sheet that feeds one of a method's inputs. Saved, so that no header is matched twice."""

    sheet: str
    layout: str
    # From the layout's column names to the sheet's column ids.
    roles: dict[str, str]


class Analysis(Record, frozen=True):
    id: str
    name: str
    method: str
    settings: dict[str, Any]
    inputs: dict[str, Binding]
    filters: tuple[Filter, ...] = ()
    figures: dict[str, FigureEdits] = {}  # noqa: RUF012  (msgspec gives each record its own)

    def reads(self, sheet_id: str) -> bool:
        return any(binding.sheet == sheet_id for binding in self.inputs.values())


class Project(Record, frozen=True):
    sheets: tuple[Sheet, ...] = ()
    analyses: tuple[Analysis, ...] = ()

    def sheet(self, sheet_id: str) -> Sheet:
        return {sheet.id: sheet for sheet in self.sheets}[sheet_id]

    def analysis(self, analysis_id: str) -> Analysis:
        return {analysis.id: analysis for analysis in self.analyses}[analysis_id]

    def has_analysis(self, analysis_id: str) -> bool:
        return any(analysis.id == analysis_id for analysis in self.analyses)

    def readers(self, sheet_id: str) -> list[Analysis]:
        return [analysis for analysis in self.analyses if analysis.reads(sheet_id)]
