"""What the window offers to do, with one click, about a note or a result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Offer:
    """Changes settings, or opens another method. With neither, it marks one as taken."""

    label: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    # If it is named, the settings are for a new analysis of the same sheet by this method.
    method: str = ""


@dataclass(frozen=True)
class ShowSetting:
    label: str
    setting: str


@dataclass(frozen=True)
class ShowCell:
    """Goes to one of the method's sheets, and to a column and a row if they are given."""

    label: str
    sheet: str
    # The method's name for a column, which is added if the sheet lacks it; or a column's id.
    column: str = ""
    # From `SheetData.row_ids`.
    row: int | None = None
    # Columns that are filled along with it, and so are added with it.
    partners: tuple[str, ...] = ()


@dataclass(frozen=True)
class SplitBy:
    label: str
    # A header, or the method's name for a column.
    column: str


@dataclass(frozen=True)
class ShowSpecies:
    label: str
    role: str = "subject"


Remedy = Offer | ShowSetting | ShowCell | SplitBy | ShowSpecies
