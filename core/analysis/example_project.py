"""The recipe of a whole example project: its analyses, and the report that draws on them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class ExampleAnalysis:
    name: str
    method: str
    # From its inputs to example files. Analyses that name one file share one sheet.
    files: Mapping[str, str]
    settings: Mapping[str, Any] = field(default_factory=dict)
    # What the report shows of it, after its answer.
    figures: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()


@dataclass(frozen=True)
class ExampleProject:
    title: str
    # Says that the data are simulated, or whose they are.
    origin: str
    introduction: str
    analyses: tuple[ExampleAnalysis, ...]


@dataclass(frozen=True)
class ExampleProjectEntry:
    """What a gallery needs, without importing the recipe."""

    name: str
    tab: str
    module: str
    title: str
    detail: str
