"""The projects that were last opened or saved."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

from crabwise.core.common.dates import format_date
from crabwise.gui.controllers.preferences import Preferences

_MOST = 8


class RecentProject(NamedTuple):
    path: Path
    detail: str


class RecentProjects:
    """What is shown of them is remembered, since a drive that has gone is slow to say so."""

    def __init__(self, preferences: Preferences) -> None:
        self._preferences = preferences

    @property
    def entries(self) -> list[RecentProject]:
        details = self._preferences.get("recent details", dict[str, str]())
        paths = (Path(str(name)) for name in self._preferences.get("recent", list[str]()))
        return [RecentProject(p, str(details.get(str(p), p.parent.name))) for p in paths]

    def remember(self, path: Path, analyses: int) -> None:
        size = "1 analysis" if analyses == 1 else f"{analyses} analyses"
        day = format_date(date.today())
        others = [each for each in self.entries if each.path != path]
        kept = {str(p): detail for p, detail in [(path, f"{day} · {size}"), *others][:_MOST]}
        self._preferences.set("recent", list(kept))
        self._preferences.set("recent details", kept)
