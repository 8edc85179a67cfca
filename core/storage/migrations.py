"""From each format of the project file to the next.

A migration sees only the manifest's JSON. It must not use the methods' declarations, which go on
changing; `validation` fills in whatever those have gained.
"""

from collections.abc import Callable
from typing import Any

Manifest = dict[str, Any]


def _to_format_2(manifest: Manifest) -> Manifest:
    """Format 2 has studies, and marks scenarios.

    In format 1, a scenario was any analysis that came after another of the same method and data.
    """
    seen, analyses = set[tuple[str, str]](), []
    for analysis in manifest["analyses"]:
        reads = {(analysis["method"], binding["sheet"]) for binding in analysis["inputs"].values()}
        analyses.append(analysis | {"is_scenario": not seen.isdisjoint(reads)})
        seen |= reads
    return manifest | {"analyses": analyses, "studies": []}


_MIGRATIONS: tuple[Callable[[Manifest], Manifest], ...] = (_to_format_2,)
FORMAT = len(_MIGRATIONS) + 1


def migrate(manifest: Manifest) -> Manifest:
    """A manifest of any format from 1 to FORMAT, in the latest."""
    for step in _MIGRATIONS[manifest["format"] - 1 :]:
        manifest = step(manifest)
    return manifest | {"format": FORMAT}
