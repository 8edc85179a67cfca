"""The settings that the tab's methods share."""

from crabwise.core.analysis.setting_kinds import Labels, Switch

PAPER = "Livingston 1989"
PREY = Labels(
    label="Prey",
    default=(),
    sheets=("stomachs", "groups", "prey_sizes", "prey_groups"),
    column="prey",
    or_columns=("group",),
    help="The prey to follow. The same words in another order count as the same name.",
    source="The names in your sheets",
)
SEPARATE = Switch(
    label="Follow each prey separately",
    default=False,
    help="Otherwise the ticked prey count as one. To merge spellings of one among several, give "
    "them a group in “Prey groups”, and tick that.",
    source="Your choice",
)
