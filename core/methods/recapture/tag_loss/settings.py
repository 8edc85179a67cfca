"""The settings of `tag-loss`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice
from crabwise.core.analysis.settings import Settings

Model = Literal["both", "steady"]


class TagLossSettings(Settings):
    model: Choice[Model] = Choice(
        label="Tags are lost",
        default="both",
        options={"both": "At tagging, then steadily", "steady": "Only steadily"},
        help="Some tags are badly set and fall off at once. Only steadily takes it that none do, "
        "so that the initial retention k is 1. It needs the times at liberty.",
        source="Beverton and Holt 1957",
    )
    recapture: Choice[Literal["last", "first"]] = Choice(
        label="In a log, use each animal's",
        default="last",
        options={"last": "Last recapture", "first": "First recapture"},
        help="An animal counts once. Its last recapture gives the longest time at liberty, but "
        "overstates the loss if most animals are caught again and again.",
        source="The longest time at liberty",
    )
