"""Where a capture was: at its own position, or else its trap's, or else its site's."""

from collections import Counter

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.stats.groups import factorize_columns

_NOWHERE = (np.nan, np.nan)


def own_positions(longitude: Floats, latitude: Floats) -> Floats:
    """Rows of both. Half a position is none, and so is the 0, 0 of a GPS without a fix."""
    points = np.column_stack([longitude, latitude])
    points[np.isnan(points).any(axis=1) | (points == 0).all(axis=1)] = np.nan
    return points


class SitePositions:
    """The sheet of sites. Filters choose animals, and so take no site's position away."""

    def __init__(self, sites: SheetData) -> None:
        site, trap, longitude, latitude = (
            np.append(sites.every_row[name][sites.filtered], sites[name])
            for name in ("site", "trap", "longitude", "latitude")
        )
        points = map(tuple, own_positions(longitude, latitude).tolist())
        rows = [row for row in zip(site, trap, points, strict=True) if not np.isnan(row[2][0])]
        self._known = {(s.casefold(), t.casefold()): p for s, t, p in rows if s or t}
        # A log need not name the site of a trap whose name no other site has.
        uses = Counter(trap for _, trap in self._known)
        self._lone_traps = {t: p for (_, t), p in self._known.items() if t and uses[t] == 1}

    def find(self, site: str, trap: str) -> tuple[float, ...]:
        site, trap = site.casefold(), trap.casefold()
        if not site and trap in self._lone_traps:
            return self._lone_traps[trap]
        keys = ((site, trap), ("", trap), (site, ""))
        return next((self._known[key] for key in keys if key in self._known), _NOWHERE)

    def fill(self, own: Floats, sites: Array, traps: Array) -> tuple[Floats, Mask]:
        """The positions with their gaps filled from the sheet, and which rows those are."""
        place = factorize_columns([sites, traps], len(sites))
        first = np.unique(place, return_index=True)[1]
        listed = np.array(list(map(self.find, sites[first], traps[first]))).reshape(-1, 2)[place]
        is_filled = np.isnan(own[:, 0]) & ~np.isnan(listed[:, 0])
        return np.where(is_filled[:, None], listed, own), is_filled
