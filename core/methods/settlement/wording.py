"""The sentences that the tab's methods share."""

from crabwise.core.methods.settlement.settings import LifeSettings


def assumptions_warning(life: LifeSettings) -> str:
    return (
        f"Four things that the paper omits are assumed: {life.days:g} days to breeding; "
        f"mass in proportion to size³; a settler competes as {life.settler_weight:g} adult "
        f"does; and quality varies among patches with an SD of {life.quality_sd:g} %."
    )
