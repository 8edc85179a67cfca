"""The settings of `compare`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, Columns, Number
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.recapture.compare.sheets import SQUARE
from crabwise.core.stats.linear_model import ResponseTransform, SumsOfSquares

RateSource = Literal["pooled", "means", "peaks"]
_FOR_SQUARE = {"layout": (SQUARE.name,)}


class CompareSettings(Settings):
    response = Columns(
        label="Response",
        sheet="data",
        kind="number",
        most=12,
        default=(),
        help="What you measured. Each column that you choose is analysed by itself.",
        source="The Value column, if there is one",
    )
    factors = Columns(
        label="Factors",
        sheet="data",
        most=3,
        default=(),
        help="Up to three treatments, crossed.",
        source="The Group column, if there is one",
    )
    covariates = Columns(
        label="Covariates",
        sheet="data",
        kind="number",
        default=(),
        help="Measurements to allow for.",
        source="Your own",
    )
    estimates = Choice[RateSource](
        label="Test rates from",
        default="pooled",
        options={
            "pooled": "Pooled likelihoods",
            "means": "Each plot's mean",
            "peaks": "Each plot's peak",
        },
        when=_FOR_SQUARE,
        help="The paper tested each plot's peak. Single plots' estimates invent a density "
        "effect when the number released differs.",
        source="The pooled test keeps its level in simulations",
    )
    transform = Choice[ResponseTransform](
        label="Transform",
        default="none",
        options={
            "none": "None",
            "log": "Natural log",
            "log10": "Log to base 10",
            "log1p": "Log of (1 + value)",
            "sqrt": "Square root",
            "arcsine": "Arcsine square root",
        },
        help="Applied to the responses before testing. Bars show them as measured.",
        source="None",
    )
    drop_covariates = Choice(
        label="Drop idle covariates",
        default="no",
        options={"no": "No", "yes": "Yes"},
        help="Drop, one at a time, those that explain nothing, as the paper did.",
        source="Keeping them makes the p-values exact",
    )
    sums = Choice[SumsOfSquares](
        label="Sums of squares",
        default="3",
        options={"1": "Type I", "2": "Type II", "3": "Type III"},
        help="Type III allows for every other term, II for those that do not contain it, and I "
        "for those before it.",
        source="As in most statistics packages",
    )
    alpha = Number(
        label="Significance level",
        default=0.05,
        low=0.0001,
        high=0.5,
        help="For letters, checks and dropping covariates.",
        source="Convention",
    )
    letters = Choice(
        label="Letters by",
        default="tukey",
        options={"tukey": "Tukey", "snk": "Student–Newman–Keuls"},
        help="Tukey's test keeps its level over all pairs. SNK, which the paper used, finds "
        "more but errs more.",
        source="Tukey–Kramer",
    )
    error_bars = Choice(
        label="Error bars",
        default="se",
        options={"se": "± 1 SE", "sd": "± 1 SD", "interval": "95 % interval"},
        help="For the bar figures. Pooled estimates always show their 95 % interval.",
        source="As in the paper",
    )
    dominance_by = Columns(
        label="Count deadlier plots by",
        sheet="data",
        most=3,
        default=(),
        when=_FOR_SQUARE,
        help="The grouping for the test of whether mortality exceeds emigration.",
        source="Each factor, and all together",
    )
