"""A day's totals, to check against the paper, and which of a log's rows are recaptures."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.cards import Tally
from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.common.dates import format_short_day
from crabwise.core.common.text import count_of
from crabwise.core.methods.shared.capture_log.animals import is_returned, read_log, said_recaptured
from crabwise.core.methods.shared.capture_log.columns import Rows
from crabwise.core.methods.shared.capture_log.hauls import haul_codes
from crabwise.core.methods.shared.capture_log.lookup import take_rows
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.recapture.tags import CaptureLog
from crabwise.core.sheets.checks import BoundSheet, read_roles, take_values
from crabwise.core.sheets.sheet import Sheet
from crabwise.core.stats.groups import group_firsts

_MOST_SITES = 3


@dataclass(frozen=True, eq=False)
class LogReview:
    """All of a log's dated rows but the excluded ones: the paper knows nothing of filters."""

    sheet: Sheet
    rows: Rows
    log: CaptureLog
    # For every row of the sheet.
    recaptured: Mask

    def tally(self, day: float, site: str) -> Tally | None:
        """None if the day has no rows. Of many sites, only `site` has a column of its own."""
        day = np.floor(day)
        if not len(on_day := np.flatnonzero(self.log.day == day)):
            return None
        rows = {name: values[on_day] for name, values in self.rows.items()}
        counts, is_own = self._count_kinds(rows, on_day), ~is_returned(rows)
        sites = list(dict.fromkeys(rows["site"][is_own].tolist()))
        shown = sites if len(sites) <= _MOST_SITES else [site if site in sites else sites[-1]]
        by_site = {name or "No site": rows["site"] == name for name in shown if len(sites) > 1}
        parts = [*by_site.values(), np.ones(len(on_day), bool)]
        details = _count_traps(rows, is_own)
        totals = ", ".join(f"{n.sum():,.0f} {name.lower()}" for name, n in counts.items())
        caption = " · ".join(filter(None, (format_short_day(day), details)))
        return Tally(
            float(day),
            caption,
            (*by_site, "All"),
            tuple(
                (name, tuple(f"{count[part].sum():,.0f}" for part in parts))
                for name, count in counts.items()
            ),
            f"{caption} · {totals}",
        )

    def tally_at(self, bound: BoundSheet, texts: Mapping[str, str]) -> Tally | None:
        """For the day and the site of a row with these texts by column id, or else the last day."""
        row = read_roles(take_rows(bound, np.zeros(0, np.int64), texts))
        day = self.log.day[-1] if np.isnan(row["date"][0]) else row["date"][0]
        return self.tally(day, row["site"][0])

    def _count_kinds(self, rows: Rows, on_day: Ints) -> dict[str, Floats]:
        """How many animals of each kind each row has. Kinds that say nothing are left out."""
        returned, tagged = is_returned(rows), self.log.tagged[on_day]
        caught = np.where(returned, 0, np.nan_to_num(self.log.number[on_day]))
        recaptured, has_tags = self.log.recaptured[on_day], bool(self.log.tagged.any())
        repeated, untraced = self.log.repeated[on_day], tagged & ~recaptured & said_recaptured(rows)
        kinds = {
            "Caught": (caught, True),
            "New": (caught * (tagged & ~recaptured & ~untraced), has_tags),
            "Recaptured": (caught * (recaptured & ~repeated), has_tags),
            "Untraced": (caught * untraced, False),
            "Repeated": (caught * repeated, False),
            "Untagged": (caught * ~tagged * has_tags, False),
            "Female": (caught * (rows["sex"] == "female"), bool((rows["sex"] != "").any())),
            "Kept": (caught * (rows["fate"] == "kept"), False),
            "Dead": (caught * (rows["fate"] == "dead"), False),
            "Returned": (returned.astype(float), False),
        }
        return {name: count for name, (count, always) in kinds.items() if always or count.any()}


def review_log(bound: BoundSheet) -> LogReview | None:
    """None if no row has a date."""
    sheet, values = bound.sheet, read_roles(bound)
    kept = ~np.isnan(values["date"]) & ~sheet.rows.among(sheet.excluded)
    if not kept.any():
        return None
    rows = take_values(values, kept)
    log, recaptured = read_log(rows, OccasionRule("day")), np.zeros(len(sheet), bool)
    recaptured[kept] = log.recaptured
    return LogReview(sheet, rows, log, recaptured)


def _count_traps(rows: Rows, is_own: Mask) -> str:
    named = is_own & ((rows["trap"] != "") | ~np.isnan(rows["traps"]))
    if not named.any():
        return ""
    haul = haul_codes(rows)
    traps = np.nan_to_num(group_firsts(haul, rows["traps"]), nan=1)[np.unique(haul[named])]
    return count_of(int(traps.sum()), "trap")
