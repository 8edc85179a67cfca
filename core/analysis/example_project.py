"""The recipe of a whole example project: its analyses, and the report that draws on them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from crabwise.core.analysis.figure_edits import FigureEdits


@dataclass(frozen=True)
class ExampleAnalysis:
    """The rest of the recipe refers to it by its name."""

    name: str
    method: str
    # From its inputs to example files. Analyses of a study that name one file share one sheet.
    files: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    # An earlier analysis whose sheets and settings it starts from, in place of files.
    scenario_of: str = ""
    # From an input to the earlier analysis, and its table, that fills it.
    fed_by: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    # From a role to a preset's name. Without one, it is of the species of its method's example.
    species: Mapping[str, str] = field(default_factory=dict)
    figure_edits: Mapping[str, FigureEdits] = field(default_factory=dict)
    # Of its files, where that is not the project's.
    origin: str = ""
    # In place of files: the earlier analysis whose step to this method makes it.
    follows: str = ""


@dataclass(frozen=True)
class ExampleAnswer:
    analysis: str


@dataclass(frozen=True)
class ExampleFigure:
    analysis: str
    figure: str
    # The survey, station or plot that it is drawn for; blank for the first.
    subject: str = ""


@dataclass(frozen=True)
class ExamplePlate:
    name: str
    parts: tuple[ExampleFigure, ...]
    columns: int = 1
    # None joins the captions of its parts.
    caption: str | None = None


@dataclass(frozen=True)
class ExampleTable:
    analysis: str
    table: str
    # None leaves the usual ones.
    columns: tuple[str, ...] | None = None
    caption: str | None = None


# A string is a paragraph.
ExampleItem = str | ExampleAnswer | ExampleFigure | ExamplePlate | ExampleTable


@dataclass(frozen=True)
class ExampleProject:
    title: str
    # Says that the data are simulated, or whose they are.
    origin: str
    introduction: str
    analyses: tuple[ExampleAnalysis, ...]
    # The report's Results, by their headings. Methods describe each analysis that they draw on.
    results: Mapping[str, tuple[ExampleItem, ...]]


@dataclass(frozen=True)
class ExampleProjectEntry:
    """What a gallery needs, without importing the recipe."""

    name: str
    tab: str
    module: str
    title: str
    detail: str
