"""What the figures of `larvae` have in common."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from crabwise.core.analysis.figure import Axis, Sample
from crabwise.core.larvae.seasons import AS_RECORDED, LarvalScenario, SeasonSimulation
from crabwise.core.methods.larvae.seasons import wording
from crabwise.core.methods.larvae.seasons.inputs import Overlay
from crabwise.core.methods.shared.figure_parts import amount_axis

Colours = Mapping[LarvalScenario, int]

DAYS_AXIS = Axis("Days to settle")
_LOG_SURVIVAL = "Survival is on a logarithmic scale, so a zero has no point."
_OWN_SEASONS = "Each scenario is over the seasons that it can use, and these differ."


def survival_axis(assumed: bool, is_log: bool = False) -> Axis:
    return amount_axis("Survival, assumed (%)" if assumed else "Survival (%)", is_log)


def title_of(overlay: Overlay) -> str:
    name, scenario = overlay[0].station.name, overlay[0].scenario
    if len(overlay) > 1 or scenario == AS_RECORDED:
        return name
    return f"{name}: {wording.describe_scenario(scenario)}"


def count_seasons(simulation: SeasonSimulation) -> Sample:
    return Sample(int(simulation.used.sum()), "season")


def with_log_note(caption: str, is_log: bool) -> str:
    return f"{caption} {_LOG_SURVIVAL}" if is_log else caption


def with_seasons_note(caption: str, overlays: Iterable[Overlay]) -> str:
    """Warming shortens a season, and a later hatch moves it, so its coverage changes too."""
    differ = any((each.used != overlay[0].used).any() for overlay in overlays for each in overlay)
    return f"{caption} {_OWN_SEASONS}" if differ else caption


def choose_colours(shown: Sequence[LarvalScenario]) -> Colours:
    """The current scenario, which is shown first, takes the last, so that none changes once kept.

    A scenario lends its colour to its water, for the figures that set the hatch date aside.
    """
    order = list(dict.fromkeys([AS_RECORDED, *shown[1:], shown[0]]))
    own = {scenario: at for at, scenario in enumerate(order)}
    return {replace(each, hatch_shift=0): own[each] for each in reversed(order)} | own


def scenario_style(scenario: LarvalScenario, colours: Colours, series: str) -> dict[str, Any]:
    """A scenario without company needs no colour of its own, and may be absent from `colours`."""
    label = wording.scenario_label(scenario)
    return {"series": series, "group": label, "label": label, "colour": colours.get(scenario, 0)}
