"""The values and the table of `per-recruit`."""

from dataclasses import replace
from typing import Any

from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.common.text import format_exact, format_percent
from crabwise.core.methods.life_history.per_recruit.rules import Fishery, Rule

EGG_SHARE = Field("egg_share", "Share of eggs left", "share", optional=True)
RELATIVE_YIELD = Field(
    "relative_yield", "Relative yield", help="The yield of a recruit, over the weight at L∞."
)
OF_TODAY = Field("of_todays_yield", "Share of today's yield", "share", optional=True)
_GRAMS = Field("yield_g", "Yield of a recruit", unit="g", optional=True)
VALUES = (
    *with_interval(RELATIVE_YIELD),
    _GRAMS,
    *with_interval(EGG_SHARE),
    Field("f01", "F0.1", unit="per year"),
    Field("f_max", "F of the greatest yield", unit="per year"),
    Field("f_eggs", "F that leaves the target share of eggs", unit="per year"),
    Field("legal_size_eggs", "Legal size that leaves it", "exact", "mm"),
)
RULES = TableSpec(
    "rules",
    "Rules compared",
    (
        Field("rule", "Rule", "text"),
        Field("legal_size", "Legal size", "exact", "mm"),
        Field("fishing_mortality", "F", unit="per year"),
        *with_interval(EGG_SHARE),
        *with_interval(OF_TODAY),
        *with_interval(RELATIVE_YIELD),
        _GRAMS,
    ),
    key=("rule",),
    caption="The eggs that a recruit leaves, of those with no fishing, and its yield, under each "
    "rule.",
    report_fields=(
        "rule",
        "legal_size",
        "fishing_mortality",
        "egg_share",
        OF_TODAY.name,
        "yield_g",
    ),
)


def name_rule(fishery: Fishery, rule: Rule) -> str:
    return {
        "today": "Today",
        "size": f"{format_exact(rule.legal_size)} mm",
        "f01": "F0.1",
        "f_eggs": f"F{format_percent(fishery.settings.target)}%",
    }[rule.kind]


def _row(fishery: Fishery, at: int) -> dict[str, Any]:
    rule = fishery.rules[at]
    return {
        "rule": name_rule(fishery, rule),
        "legal_size": rule.legal_size or None,
        "fishing_mortality": rule.fishing,
        EGG_SHARE.name: fishery.egg_share.at(at),
        OF_TODAY.name: fishery.of_todays_yield.at(at) if at else fishery.of_todays_yield.value[0],
        RELATIVE_YIELD.name: fishery.relative_yield.at(at),
        "yield_g": fishery.outcome.harvest[at] if fishery.settings.weight_a else None,
    }


def values(fishery: Fishery) -> dict[str, Any]:
    size = fishery.size_for_target if fishery.has_eggs else None
    return _row(fishery, 0) | fishery.points._asdict() | {"legal_size_eggs": size}


def rules_table(fishery: Fishery) -> Table:
    target = format_percent(fishery.settings.target)
    note = (
        "Other legal sizes are at today's F, and other Fs at today's legal size. At F0.1, yield "
        "rises a tenth as fast as at first."
    )
    if any(rule.kind == "f_eggs" for rule in fishery.rules):
        note += f" F{target}% leaves {target} % of the eggs."
    table = RULES.from_rows([_row(fishery, at) for at in range(len(fishery.rules))], note)
    return (
        table if fishery.has_eggs else replace(table, caption="A recruit's yield under each rule.")
    )
