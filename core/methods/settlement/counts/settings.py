"""The settings of `settlement-counts`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, Integer, Switch
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.settlement.settings import PAPER
from crabwise.core.stats.poisson_regression import DispersionStatistic, PoissonLink


class SettlementCountsSettings(Settings):
    link = Choice[PoissonLink](
        label="Scale",
        default="identity",
        options={"identity": "Settlers (identity link)", "log": "Log of settlers (log link)"},
        help="On the identity scale, any curvature is in the counts and not in the link.",
        source=PAPER,
    )
    degree = Integer(
        label="Degree of the curve",
        default=2,
        low=1,
        high=3,
        help="1 is a straight line; 2 can level off or peak.",
        source=PAPER,
    )
    centre = Switch(
        label="Centre the densities",
        default=True,
        help="The term for adults is then the slope at the mean density. The curve is the same.",
        source=PAPER,
    )
    dispersion = Choice[DispersionStatistic](
        label="Overdispersion from",
        default="deviance",
        options={"deviance": "The deviance", "pearson": "Pearson's χ²"},
        help="Pearson's is the better choice where many counts are small.",
        source=PAPER,
    )
    colonisers = Choice[Literal["separate", "added"]](
        label="Colonisers, if any, are",
        default="separate",
        options={"separate": "A second density", "added": "Added to the adults"},
        help="The paper's Table 2 keeps them apart, and its Table 1 adds them.",
        source=PAPER,
    )
