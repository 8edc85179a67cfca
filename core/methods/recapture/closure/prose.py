"""What a report's Methods say of a closed population."""

from crabwise.core.analysis.prose import ProseContext


def state_assumptions(context: ProseContext) -> str:
    return (
        "The method assumes that there were no births, deaths or migration during the study, that "
        f"no marks were lost or overlooked, and that all {context.animals}, marked or not, were "
        "equally likely to be caught."
    )
