"""A project: sheets, the studies that they make up, and the analyses that read them."""

from typing import Any, Literal

from msgspec import field

from crabwise.core.analysis.figure_edits import FigureEdits, GroupStyle
from crabwise.core.analysis.figure_style import HouseStyle
from crabwise.core.analysis.species import Species, SpeciesRole
from crabwise.core.common.records import Record
from crabwise.core.project.report import PlateSpec, Report
from crabwise.core.sheets.filters import Filter
from crabwise.core.sheets.sheet import Sheet
from crabwise.core.sheets.split_keys import SplitKey


class Binding(Record, frozen=True):
    """The sheet that feeds one of a method's inputs. Saved, so that no header is matched twice."""

    sheet: str
    layout: str
    # From the layout's column names to the sheet's column ids.
    roles: dict[str, str]


class Study(Record, frozen=True):
    """Sheets that belong together, and the settings that their analyses share."""

    id: str
    name: str
    # The name of a `StudyKind`.
    kind: str
    # From each part's name to its sheet's id.
    sheets: dict[str, str]
    settings: dict[str, Any]


class Analysis(Record, frozen=True):
    id: str
    name: str
    method: str
    # Every setting but those that it takes from its study. `studies.settings_of` gives them all.
    own_settings: dict[str, Any] = field(name="settings")
    inputs: dict[str, Binding]
    filters: tuple[Filter, ...] = ()
    figures: dict[str, FigureEdits] = {}  # noqa: RUF012  (msgspec gives each record its own)
    # The id of its study, if its method has one.
    study: str = ""
    # A copy for trying something out. Its choices reach no other analysis.
    is_scenario: bool = False
    split: tuple[SplitKey, ...] = ()
    # The id of the species in each role.
    species: dict[SpeciesRole, str] = {}  # noqa: RUF012
    # Settings that override their species' constants though they have their default values.
    overrides: frozenset[str] = frozenset()

    @property
    def sheet_ids(self) -> list[str]:
        return sorted({binding.sheet for binding in self.inputs.values()})

    def reads(self, sheet_id: str) -> bool:
        return any(binding.sheet == sheet_id for binding in self.inputs.values())


View = Literal["enter", "both", "results"]


class ViewState(Record, frozen=True, omit_defaults=True):
    """How an analysis is shown. No result depends on it."""

    view: View = "both"
    # The name of the figure that the user put first; blank for the result's own main one.
    figure: str = ""
    # By each figure's name, the label of the plot, survey or model that it is drawn for.
    subjects: dict[str, str] = {}  # noqa: RUF012
    # The names of the figures, and the titles of the tables, that are unfolded.
    unfolded: frozenset[str] = frozenset()
    hides_filtered: bool = False


class WindowState(Record, frozen=True, omit_defaults=True):
    """Saved with the project, but changed by no edit, so that looking about leaves undo alone."""

    # The id of the analysis on screen.
    shown: str = ""
    # By each analysis's id.
    views: dict[str, ViewState] = {}  # noqa: RUF012


class Stamps(Record, frozen=True, omit_defaults=True):
    """The revision that made a part of a project, and those that last changed its fields since."""

    born: int
    changed: dict[str, int] = {}  # noqa: RUF012


# A value for each row of a sheet, as runs of (value, length).
RunLengths = tuple[tuple[int, int], ...]


class Lineage(Record, frozen=True, omit_defaults=True, eq=False):
    """Which revision wrote what, for merging copies. `merging.lineage` explains and keeps it."""

    # Every revision that this copy has made or merged.
    seen: tuple[int, ...] = ()
    parts: dict[str, Stamps] = {}  # noqa: RUF012
    # By each sheet's id, and then by what `merging.stamped_rows` keeps of its rows.
    rows: dict[str, dict[str, RunLengths]] = {}  # noqa: RUF012
    # What was made twice, and a merge took for one thing. Rows are (first, other's first, length).
    same_ids: tuple[tuple[str, str], ...] = ()
    same_rows: tuple[tuple[int, int, int], ...] = ()
    # The project as these stamps describe it. In a file, that is the file's own project.
    base: "Project | None" = None

    def __eq__(self, other: object) -> bool:
        """Projects that hold the same are equal, however they came by it."""
        return isinstance(other, Lineage)

    def __hash__(self) -> int:
        return 0


class Project(Record, frozen=True):
    sheets: tuple[Sheet, ...] = ()
    analyses: tuple[Analysis, ...] = ()
    studies: tuple[Study, ...] = ()
    species: tuple[Species, ...] = ()
    window: WindowState = WindowState()
    reports: tuple[Report, ...] = ()
    plates: tuple[PlateSpec, ...] = ()
    house_style: HouseStyle = HouseStyle()
    # By each group's label.
    group_styles: dict[str, GroupStyle] = {}  # noqa: RUF012
    lineage: Lineage = Lineage()

    @property
    def report(self) -> Report | None:
        """The one that the window shows and `--report` writes."""
        return next(iter(self.reports), None)

    def sheet(self, sheet_id: str) -> Sheet:
        return {sheet.id: sheet for sheet in self.sheets}[sheet_id]

    def analysis(self, analysis_id: str) -> Analysis:
        return {analysis.id: analysis for analysis in self.analyses}[analysis_id]

    def study(self, study_id: str) -> Study:
        return {study.id: study for study in self.studies}[study_id]

    def plate(self, plate_id: str) -> PlateSpec:
        return {plate.id: plate for plate in self.plates}[plate_id]

    @property
    def latin_names(self) -> list[str]:
        return [species.latin for species in self.species if species.latin]

    def species_with(self, species_id: str) -> Species:
        return {species.id: species for species in self.species}[species_id]

    def has_analysis(self, analysis_id: str) -> bool:
        return any(analysis.id == analysis_id for analysis in self.analyses)

    def readers(self, sheet_id: str) -> list[Analysis]:
        return [analysis for analysis in self.analyses if analysis.reads(sheet_id)]

    def members(self, study_id: str) -> list[Analysis]:
        return [analysis for analysis in self.analyses if analysis.study == study_id]
