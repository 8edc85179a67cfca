"""The user's groups of prey."""

from collections.abc import Iterable, Sequence

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.methods.predation.inputs import name_key

UNNAMED = "Unnamed prey"


class PreyGroups:
    """A row takes every name that has all its words, whole. Of several, the longest row wins."""

    def __init__(self, sheet: SheetData) -> None:
        # A filter on prey picks rows of the stomachs, and must not undo their groups.
        columns = ([*sheet[n], *sheet.every_row[n][sheet.filtered]] for n in ("prey", "group"))
        rows = zip(*columns, strict=True)
        self._rows = {name_key(prey): (prey, group) for prey, group in rows if group}
        self._rows.pop(frozenset(), None)
        # Among equals the earlier row wins, since the sort is stable.
        self._longest_first = sorted(self._rows, key=len, reverse=True)

    def __bool__(self) -> bool:
        return bool(self._rows)

    @property
    def words(self) -> dict[str, list[str]]:
        """For each group, in the order in which they were typed, the prey of its rows."""
        spelling: dict[frozenset[str], str] = {}
        found: dict[str, list[str]] = {}
        for prey, group in self._rows.values():
            found.setdefault(spelling.setdefault(name_key(group), group), []).append(prey)
        return found

    def find_near_match(self, name: str) -> tuple[str, str] | None:
        """A word of the name that ends in a row's word or is its plural, and that row's group."""
        for key in self._longest_first:
            for wanted in key if len(key) == 1 else ():
                stem = wanted.removesuffix("es" if wanted.endswith("shes") else "s")
                for word in sorted(name_key(name)) if len(stem) > 2 else ():
                    if word.endswith((stem, f"{stem}s", f"{stem}es")):
                        return word, self._rows[key][1]
        return None

    def group_of(self, name: str) -> str:
        """Blank if it has none."""
        words = name_key(name)
        return next((self._rows[key][1] for key in self._longest_first if key <= words), "")

    def label(self, names: Sequence[str]) -> list[str]:
        """What each is counted as: its group or else itself, in the first of its spellings."""
        spelling: dict[frozenset[str] | str, str] = {}
        labels = (self.group_of(name) or name or UNNAMED for name in names)
        return [spelling.setdefault(name_key(label) or label, label) for label in labels]

    def expand(self, names: Sequence[str], known: Iterable[str]) -> list[str]:
        """The names, followed by the known ones in any group that they name."""
        keys = {name_key(name) for name in names} & {name_key(g) for _, g in self._rows.values()}
        members = (name for name in known if keys and name_key(self.group_of(name)) in keys)
        return list(dict.fromkeys([*names, *members]))

    def find_unused(self, known: Iterable[str]) -> list[str]:
        """The prey of the rows that match none of these names."""
        keys = set(map(name_key, set(known))) if self else set()
        return [prey for key, (prey, _) in self._rows.items() if not any(key <= k for k in keys)]
