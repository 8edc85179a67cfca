"""What a report's Methods say of captures in any layout, and of the time between occasions."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.prose import ProseContext, format_count_of, format_values
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.captures.inputs import histories_from
from crabwise.core.methods.recapture.captures.settings import DAYS_IN
from crabwise.core.methods.recapture.captures.sheets import METHOD_B
from crabwise.core.methods.shared.capture_log.occasions import OccasionSettings
from crabwise.core.methods.shared.capture_log.prose import describe_log
from crabwise.core.methods.shared.capture_log.sheets import LOG
from crabwise.core.recapture.histories import Captures


def describe_captures(
    data: SheetData, settings: OccasionSettings, context: ProseContext
) -> Iterator[str]:
    if data.layout == LOG.name:
        yield from describe_log(data, settings, context)
    elif data.layout == METHOD_B.name:
        captures = format_count_of(data["caught"].sum(), "capture")
        yield (
            f"The data were a summary (a Method B table) of {captures} on "
            f"{count_of(len(data), 'occasion')}."
        )
    else:
        histories = histories_from(data)[0]
        times = histories.caught.sum(axis=1)
        animals = abs(histories.frequency) * (times > 0)
        yield (
            f"The data were the capture histories of {context.count(animals.sum())} over "
            f"{count_of(histories.caught.shape[1], 'occasion')}, with "
            f"{format_count_of(animals @ (times - 1), 'recapture')} in all."
        )


def describe_time(captures: Captures) -> str:
    """The time that survival is stated for."""
    if captures.gaps is None:
        return "The occasions were taken to be evenly spaced, and survival is for one interval."
    if captures.dates is None:
        return (
            f"The intervals between occasions were {format_values(captures.gaps)} "
            f"{captures.unit}s, and survival is given per {captures.unit}."
        )
    unit = f"month of {DAYS_IN['month']:.1f} days" if captures.unit == "month" else captures.unit
    return f"Each occasion was timed at the mean of its dates, and survival is given per {unit}."
