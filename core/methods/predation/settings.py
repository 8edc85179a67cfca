"""The settings that the tab's methods share."""

from crabwise.core.analysis.setting_kinds import Labels

PAPER = "Livingston 1989"
PREY = Labels(
    label="Prey",
    default=(),
    sheets=("stomachs", "groups", "prey_sizes"),
    column="prey",
    help="Tick several to count them as one. The same words in another order already do.",
    source="The names in your sheets",
)
