"""The years of `consumption` that go by the prey sizes of other years."""

from collections.abc import Iterator, Mapping, Sequence

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Mask
from crabwise.core.methods.predation.consumption.inputs import list_lending_years
from crabwise.core.methods.predation.wording import describe_years


def describe_borrowing(
    data: SheetData, sizes: SheetData, names: Mapping[str, Sequence[str]], borrows: Mask
) -> Iterator[str]:
    """A sentence for each prey that does, for the notes and for Methods."""
    for prey in dict.fromkeys(data["prey"][borrows]):
        is_prey = data["prey"] == prey
        rows = borrows & is_prey
        lending = list_lending_years(sizes, names[prey], data["size_group"][rows])
        is_partial = bool({*data["year"][rows]} & {*data["year"][is_prey & ~borrows]})
        yield (
            f"No {prey or 'prey'} was measured{describe_years(data['year'][rows])}"
            f"{', in one size group of predator or more' * is_partial}, so we used the widths of "
            f"those measured{describe_years(lending)}."
        )
