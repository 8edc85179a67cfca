"""The settings of `square-plan`."""

from dataclasses import replace

from crabwise.core.analysis.setting_kinds import SEED, Integer, Number, NumberList
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.recapture.square.settings import PAPER, SquareSettings


def _expected_rate(label: str, help: str) -> Number:
    source = f"Mid-range in {PAPER}"
    return Number(label=label, unit="0–1", default=0.45, low=0, high=0.98, help=help, source=source)


class SquarePlanSettings(Settings):
    mortality = _expected_rate(
        "Expected mortality", "Your guess at mortality, in the time and square below."
    )
    emigration = _expected_rate(
        "Expected emigration", "Your guess at emigration, in the time and square below."
    )
    hours = replace(
        SquareSettings.hours,
        label="…in a time of",
        help="The time for which the guesses and the results are stated.",
    )
    side_m = replace(
        SquareSettings.side_m,
        label="…from a square of",
        help="The side for which the guesses and the results are stated.",
    )
    precision = Number(
        label="Widest interval wanted",
        default=0.3,
        low=0.001,
        high=1,
        help="The mean width of the pooled 95 % intervals, for both rates. 0.3 is about ± 0.15.",
        source="Your own",
    )
    sides = NumberList(
        label="Sides to try",
        unit="m",
        default=(0.5, 1),
        low=0.01,
        high=10_000,
        help="The side of one square.",
        source="The paper's, and double",
    )
    durations = NumberList(
        label="Durations to try",
        unit="h",
        default=(3, 6),
        low=0.01,
        high=10_000,
        help="From release to recapture.",
        source="The paper's, and half",
    )
    released = NumberList(
        label="Animals a square to try",
        default=(4, 16, 32),
        low=1,
        high=100_000,
        whole=True,
        help="Released in each of a plot's four squares.",
        source="The paper's two, and more",
    )
    plots = NumberList(
        label="Plots to try",
        default=(3, 6, 12, 24),
        low=1,
        high=10_000,
        whole=True,
        help="For one treatment.",
        source="The paper had 4 to 8",
    )
    efficiency = replace(
        SquareSettings.efficiency,
        help="The chance of catching an animal that is there.",
        source=PAPER,
    )
    replicates = Integer(
        label="Simulations of each",
        default=100,
        low=10,
        high=100_000,
        help="More give steadier figures, and take longer.",
        source="Widths to about 2 %",
    )
    seed = SEED
