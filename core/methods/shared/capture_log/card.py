"""An animal's card: what the log knows of one tag, whatever an analysis filters out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.analysis.cards import AnimalCard, SizePoint
from crabwise.core.common.arrays import Ints
from crabwise.core.common.dates import format_short_day
from crabwise.core.common.text import count_of, join_words, quote, upper_first
from crabwise.core.methods.shared.capture_log.animals import (
    normalise_tag,
    read_log,
    second_tags,
    whole_tags,
)
from crabwise.core.methods.shared.capture_log.columns import Rows
from crabwise.core.methods.shared.capture_log.lookup import TAG_ROLES, find_tag_rows, take_rows
from crabwise.core.methods.shared.capture_log.sheets import SEXES, describe_tag_queries
from crabwise.core.recapture.occasions import OccasionRule
from crabwise.core.sheets.checks import BoundSheet, read_roles

# A moult adds a tenth or more, and two measurements of one shell differ by a per cent or two.
_LEAST_MOULT = 0.06
_SIZE_LABEL = "Size (mm)"
_FATES = {"kept": "Kept", "dead": "Dead", "returned": "Returned"}
_TIMES = {1: "once", 2: "twice"}


@dataclass(frozen=True, eq=False)
class _Captures:
    """One animal's, among the rows of its tag."""

    rows: Rows
    ids: Ints
    # Its rows, in the order of their dates.
    order: Ints
    # For each row, the last earlier one with its tag, or −1. That may be another animal's.
    earlier: Ints

    def describe_place(self, row: int) -> str:
        place = " ".join(filter(None, (self.rows[name][row] for name in ("site", "set", "trap"))))
        return ", ".join(filter(None, (format_short_day(self.rows["date"][row]), place)))

    def count_days(self, first: int, last: int) -> str:
        days = np.floor(self.rows["date"])
        return count_of(int(days[last] - days[first]), "day")

    def describe_sex(self, among: Ints) -> str:
        sexes = [sex for sex in self.rows["sex"][among] if sex in SEXES]
        return "".join(sexes[-1:])

    def measured(self, among: Ints) -> Ints:
        return np.asarray(among[~np.isnan(self.rows["size"][among])])

    def list_sizes(self, current: int = -1) -> tuple[SizePoint, ...]:
        days, sizes = self.rows["date"], self.rows["size"]
        return tuple(
            SizePoint(days[row], sizes[row], format_short_day(days[row]), row == current)
            for row in self.measured(self.order)
        )

    def list_ids(self) -> tuple[int, ...]:
        return tuple(filter(None, self.ids[self.order].tolist()))


def card_in_hand(
    bound: BoundSheet, position: int | None, texts: Mapping[str, str]
) -> AnimalCard | None:
    """For the row at a position, or a new one, as it would be with these texts by column id."""
    columns = [bound.sheet.column(bound.roles[role]) for role in TAG_ROLES if role in bound.roles]
    typed = ((texts.get(c.heading.id, "").strip(), c.heading.parse_options) for c in columns)
    tags = [text for text, options in typed if text.lower() not in options.missing]
    if not (tags := [tag for tag in tags if normalise_tag(tag)]):
        return None
    others = _find_usable_rows(bound, tags)
    others = others[others != position]
    own_id = 0 if position is None else bound.sheet.rows[position]
    small = take_rows(bound, others, texts, own_id)
    rows, ids = read_roles(small), small.sheet.rows.array
    if is_undated := bool(np.isnan(rows["date"][-1])):
        rows["date"] = np.append(rows["date"][:-1], np.nanmax([-1, *rows["date"][:-1]]) + 1)
    # Within a day, the sheet's order tells which capture came first.
    taken = np.argsort(np.append(others, len(bound.sheet) if position is None else position))
    taken = taken[~np.isnan(rows["date"][taken])]
    rows, current = {name: values[taken] for name, values in rows.items()}, int(taken.argmax())
    captures = _follow_animal(rows, ids[taken], current)
    tag = whole_tags(rows)[current] or tags[0]
    before = captures.order[: captures.order.tolist().index(current)]
    facts = dict(_describe_past(captures, before, current, is_undated))
    fate, sex = rows["fate"][current], captures.describe_sex(np.append(current, before))
    times = _TIMES.get(len(before), f"{len(before)} times")
    past = f"caught {times} before" if len(before) else "not caught before"
    if facts and not len(before):
        past = "another animal had this tag"
    if later := len(captures.order) - len(before) - 1:
        past += f", and {_TIMES.get(later, f'{later} times')} since"
    summary = upper_first(" · ".join(filter(None, (sex, past))))
    days = np.floor(rows["date"])
    badge = (
        "New" if not len(before) else "Repeat" if days[before[-1]] == days[current] else "Recapture"
    )
    return AnimalCard(
        tag,
        "recapture" if len(before) else "new",
        "Returned" if fate == "returned" else badge,
        summary,
        tuple(facts.items()),
        _abridge(summary, facts),
        tuple(describe_tag_queries(rows, bound.settings)[current]),
        () if is_undated else captures.list_sizes(current),
        _SIZE_LABEL,
        captures.list_ids(),
    )


def card_of_tag(bound: BoundSheet, tag: str) -> AnimalCard | None:
    """For the latest animal to have the tag, with its prefix if it has one. None if none had."""
    prefix, _, number = tag.strip().rpartition(" ")
    has_prefix = bool(prefix) and "tag_prefix" in bound.roles
    small = take_rows(bound, _find_usable_rows(bound, [number if has_prefix else tag]))
    rows = read_roles(small)
    dated = np.flatnonzero(~np.isnan(rows["date"]))
    rows = {name: values[dated] for name, values in rows.items()}
    sought = normalise_tag(" ".join(tag.split()) if has_prefix else tag.strip())
    known_as = zip(whole_tags(rows), rows["tag"], second_tags(rows), strict=True)
    has_tag = np.flatnonzero([sought in map(normalise_tag, names) for names in known_as])
    if not sought or not len(has_tag):
        return None
    latest = int(has_tag[np.argsort(rows["date"][has_tag], kind="stable")[-1]])
    captures = _follow_animal(rows, small.sheet.rows.array[dated], latest)
    order, last = captures.order, int(captures.order[-1])
    facts = {"First tagged": captures.describe_place(order[0])}
    if len(order) > 1:
        facts["Last seen"] = captures.describe_place(last)
        facts["At liberty"] = captures.count_days(order[0], last)
    if len(measured := captures.measured(order)):
        facts["Last size"] = _format_size(rows["size"][measured[-1]])
    if len(measured) > 1:
        facts["Growth"] = _format_growth(*rows["size"][measured[[0, -1]]]) + " in all"
    facts |= _name_other_tags(captures, order, whole_tags(rows)[latest])
    times = _TIMES.get(len(order), f"{len(order)} times")
    summary = upper_first(
        " · ".join(filter(None, (captures.describe_sex(order), f"caught {times}")))
    )
    by_row = describe_tag_queries(rows, bound.settings)
    queries = [
        f"{format_short_day(rows['date'][r])}: {query}" for r in order for query in by_row[r]
    ]
    if len({prefix.upper() for prefix in rows["tag_prefix"][has_tag]} - {""}) > 1:
        queries.append("Other animals have this number under another prefix. Type the prefix too.")
    return AnimalCard(
        whole_tags(rows)[latest] or tag.strip(),
        "gone" if rows["fate"][last] in _FATES else "recapture" if len(order) > 1 else "new",
        _FATES.get(rows["fate"][last], "Released"),
        summary,
        tuple(facts.items()),
        _abridge(summary, facts),
        tuple(queries),
        captures.list_sizes(),
        _SIZE_LABEL,
        captures.list_ids(),
    )


def warn_of_other_logs(card: AnimalCard, logs: Sequence[BoundSheet]) -> AnimalCard:
    """A tag that is new in this log may be last year's in another."""
    names = [log.sheet.name for log in logs if card.kind == "new" and card_of_tag(log, card.tag)]
    if not names:
        return card
    query = (
        f"This tag is also in {join_words(map(quote, names))}. If that is the same study, choose "
        "Data ▸ Add rows from another sheet."
    )
    return replace(card, queries=(*card.queries, query))


def _find_usable_rows(bound: BoundSheet, tags: list[str]) -> Ints:
    positions, excluded = find_tag_rows(bound, tags), bound.sheet.excluded
    return positions[[bound.sheet.rows[at] not in excluded for at in positions]]


def _follow_animal(rows: Rows, ids: Ints, row: int) -> _Captures:
    log = read_log(rows, OccasionRule("day"))
    own = np.flatnonzero(log.animal == log.animal[row])
    return _Captures(rows, ids, own[np.argsort(rows["date"][own], kind="stable")], log.earlier)


def _describe_past(
    captures: _Captures, before: Ints, current: int, is_undated: bool
) -> Iterator[tuple[str, str]]:
    if not len(before):
        if (earlier := captures.earlier[current]) >= 0:
            fate = _FATES.get(captures.rows["fate"][earlier], "")
            yield fate or "Tag last seen", captures.describe_place(earlier)
        return
    sizes = captures.rows["size"]
    yield "First tagged", captures.describe_place(before[0])
    if len(before) > 1:
        yield "Last seen", captures.describe_place(before[-1])
    if not is_undated:
        yield "At liberty", captures.count_days(before[0], current)
    if len(measured := captures.measured(before)):
        last = sizes[measured[-1]]
        yield "Last size", _format_size(last)
        if not np.isnan(sizes[current]):
            moult = ", likely a moult" if _LEAST_MOULT < sizes[current] / last - 1 < 1 else ""
            yield "Growth", _format_growth(last, sizes[current]) + moult
    yield from _name_other_tags(captures, before, whole_tags(captures.rows)[current]).items()


def _name_other_tags(captures: _Captures, among: Ints, tag: str) -> dict[str, str]:
    names = (*whole_tags(captures.rows)[among], *captures.rows["second_tag"][among])
    others = {normalise_tag(name): name for name in names}
    listed = join_words(name for key, name in others.items() if key not in ("", normalise_tag(tag)))
    return {"Other tags": listed} if listed else {}


def _format_size(size: float) -> str:
    return f"{round(size, 1):g} mm"


def _format_growth(before: float, after: float) -> str:
    growth = round(after - before, 1)
    return f"{growth:+g} mm".replace("-", "−") if growth else "0 mm"


def _abridge(summary: str, facts: Mapping[str, str]) -> str:
    seen = facts.get("Last seen") or facts.get("First tagged")
    parts = (summary, seen and f"last on {seen}", facts.get("Growth") or facts.get("Last size"))
    return " · ".join(filter(None, parts))
