"""What a method needs to write its part of a report's Methods."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from crabwise.core.common.arrays import Array
from crabwise.core.common.dates import as_date, format_date
from crabwise.core.common.text import count_of, format_scientific, join_words, natural_sort_key

# Yielded between two sentences. Yield it whatever the data, so that a split's groups line up.
NEW_PARAGRAPH = ""


class Detail(str):
    """A sentence with one run's own counts, which a split leaves out.

    A plain sentence that only some of a split's groups have is kept, with their names.
    """


class Definition(str):
    """A sentence that says how a thing was done wherever it was, and so needs no group's name."""


ConstantKind = Literal["preset", "borrowed", "estimated", "entered"]
_CREDITS: dict[ConstantKind, str] = {
    "preset": "We took {what} from the constants that Crabwise supplies for {source}.",
    "borrowed": "We borrowed {what} from the constants that Crabwise supplies for {source}, which "
    "may not hold for the animals studied.",
    "estimated": "We took {what} from our own estimates in {source}.",
    "entered": "We entered {what} ourselves.",
}


class ConstantOrigin(NamedTuple):
    kind: ConstantKind
    # The species whose preset has it, or the analysis that estimated it.
    source: str = ""
    latin: str = ""


@dataclass(frozen=True)
class ProseContext:
    """What the project knows, and a method's inputs do not."""

    # "crab" only if the species is known to be one.
    animal: str = "animal"
    # Such as "carapace width". Blank if it is not known.
    measure: str = ""
    # Nobody went out and collected these data.
    is_example: bool = False
    # By the name of each setting that is a species' constant.
    origins: Mapping[str, ConstantOrigin] = field(default_factory=dict)

    @property
    def animals(self) -> str:
        return f"{self.animal}s"

    def count(self, number: float) -> str:
        return format_count_of(number, self.animal)

    def credit(
        self, symbols: Mapping[str, str], published: Mapping[str, str] | None = None
    ) -> Iterator[str]:
        """Where constants came from. `symbols` has what the prose calls each, by setting.

        `published` has, by a preset's Latin name, the work that its values follow.
        """
        by_origin: dict[ConstantOrigin, dict[str, None]] = {}
        for name, symbol in symbols.items():
            if origin := self.origins.get(name):
                by_origin.setdefault(origin, {})[symbol] = None
        for (kind, source, latin), named in by_origin.items():
            work = (published or {}).get(latin)
            source = f"{latin or source} (after {work})" if work else latin or source
            yield Definition(_CREDITS[kind].format(what=join_words(named, 99), source=source))


# Whole sentences, in the past tense.
Procedure = Callable[[ProseContext], Iterable[str]]


def format_value(number: float, figures: int = 7) -> str:
    """A setting or a total, as a journal prints it: 1,000, 0.000598, −0.06."""
    if number and not 1e-6 <= abs(number) < 1e12:
        return format_scientific(number, min(figures, 4)).replace("-", "−")
    if abs(number) >= 10 ** (figures - 1) or float(number).is_integer():
        return f"{number:z,.0f}".replace("-", "−")
    whole, _, decimals = np.format_float_positional(
        abs(number), figures, fractional=False, trim="-"
    ).partition(".")
    return f"{'−' * bool(number < 0)}{int(whole):,}.{decimals}".removesuffix(".")


def format_count_of(number: float, noun: str) -> str:
    """A count that need not be whole, or be an int: `1 day`, `2.5 days`."""
    if float(number).is_integer():
        return count_of(int(number), noun)
    return f"{format_value(number)} {noun}s"


def format_values(numbers: Iterable[float], joint: str = "and") -> str:
    return join_words(map(format_value, numbers), 30, joint)


def format_range(numbers: Iterable[float] | Array, figures: int = 4) -> str:
    """`6`, or `3 to 6`. Blanks are passed over."""
    known = np.array(list(numbers), float)
    ends = (format_value(end, figures) for end in (np.nanmin(known), np.nanmax(known)))
    return " to ".join(dict.fromkeys(ends))


def format_period(days: Array) -> str:
    """`on 2 April 2024`, or `between 2 April and 3 October 2024`."""
    first, last = as_date(np.nanmin(days)), as_date(np.nanmax(days))
    if first == last:
        return f"on {format_date(first)}"
    start = format_date(first).removesuffix(f" {last.year}")
    return f"between {start} and {format_date(last)}"


def distinct_labels(labels: Iterable[str]) -> list[str]:
    """In their natural order, and without blanks."""
    return sorted(set(labels) - {""}, key=natural_sort_key)


def count_and_name(labels: Iterable[str], noun: str, most: int = 6) -> str:
    """`2 sites (Bay and Reef)`, or only the count if they are many."""
    names = distinct_labels(labels)
    count = f"one {noun}" if len(names) == 1 else count_of(len(names), noun)
    return f"{count} ({join_words(names, most)})" if 0 < len(names) <= most else count
