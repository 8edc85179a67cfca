"""The settings and the sheet of `per-recruit`."""

from dataclasses import replace

from crabwise.core.analysis.setting_kinds import SEED, Choice, Number, NumberList, OptionalNumber
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.life_history.per_recruit import Sexes
from crabwise.core.methods.life_history import settings as shared

MATRIX = SheetSpec(
    "matrix",
    "Growth matrix",
    "Nothing need be entered: the settings on the left are all that this method takes. To grow by "
    "moults in place of a curve, bring the matrix from Growth from tags, or enter a row for each "
    "size class and a column for each that it may be in a year later, headed as “To 105”.",
    (
        Layout(
            "matrix",
            "Growth matrix",
            (
                ColumnSpec("sex", "Sex", "label", "Whose matrix the row is of.", need="optional"),
                ColumnSpec(
                    "from",
                    "From",
                    "number",
                    "The midpoint of the class that it is in now.",
                    "mm",
                    ("from mid", "from size"),
                    positive=True,
                ),
            ),
        ),
    ),
    required=False,
    accepts=("tag-growth.matrix",),
)


def _share(label: str, default: float, help: str, source: str) -> Number:
    return Number(
        label=label, default=default, low=0, high=1, slider=(0, 1, 0.01), help=help, source=source
    )


def _sizes(label: str, constant: str, help: str) -> shared.RisingPair:
    return shared.RisingPair(
        label=f"{label}, at 50 and 95 %",
        unit="mm",
        low=0,
        high=1e5,
        may_be_one=True,
        help=f"Two sizes, or one for a sudden step. {help}",
        source=shared.OWN,
        constant=f"{constant}_l50",
        second_constant=f"{constant}_l95",
    )


def _power(label: str, constant: str, low: float, high: float, help: str) -> OptionalNumber:
    return OptionalNumber(
        label=label, low=low, high=high, help=help, source=shared.OWN, constant=constant
    )


class PerRecruitSettings(Settings):
    fishing_mortality = OptionalNumber(
        label="Fishing mortality F",
        placeholder="needed",
        unit="per year",
        low=0,
        high=20,
        slider=(0, 3, 0.01),
        help="Today's, for the sizes that the gear holds fully.",
        source=shared.OWN,
        constant="fishing_mortality",
    )
    legal_size = replace(
        shared.LEGAL_SIZE,
        slider=(0, 250, 1),
        help="Today's. With none, all that is caught is kept.",
    )
    legal_sizes = NumberList(
        label="Legal sizes to compare",
        unit="mm",
        default=(),
        low=0,
        high=1e5,
        help="Blank takes round sizes about that at maturity.",
        source="From the settings",
    )
    berried_share = _share(
        "Mature females put back as berried",
        0,
        "The share of the mature females in the catch that carry eggs, if those must go back.",
        "No such rule",
    )
    discard_mortality = _share(
        "Share that die when put back", 0, "From handling, air and predators.", "None, at best"
    )
    sexes = Choice[Sexes](
        label="Recruits are",
        default="females",
        options={
            "females": "Females, or sexes alike",
            "both": "Half males",
            "males": "Half males, and only males are kept",
        },
        help="Both sexes grow and die alike. Only females are berried, and lay eggs.",
        source="Your fishery's rules",
    )
    target = replace(
        _share("Share of eggs to leave", 0.35, "Of an unfished stock's.", "A usual target"),
        low=0.01,
        high=0.99,
        slider=None,
    )
    growth = Include(shared.GrowthSettings)
    mortality = replace(shared.MORTALITY, slider=(0.05, 3, 0.01))
    mortality_se = shared.MORTALITY_SE
    total_mortality_se = replace(
        shared.standard_error("Z = F + M", "total_mortality_se", "per year"),
        help="If F was found as Z − M. Blank takes F as exact.",
    )
    selection = _sizes("Caught", "selection", "Blank catches every size.")
    maturity = _sizes("Mature", "maturity", "Without it, there are no eggs to count.")
    maturity_se = shared.standard_error("the size at maturity", "maturity_l50_se", "mm")
    recruit_size = Number(
        label="Size of a recruit",
        unit="mm",
        default=0,
        low=0,
        high=1e5,
        help="Where it is followed from. With a matrix, it starts in the nearest class.",
        source="From birth",
    )
    weight_a = _power("a, in grams = a·sizeᵇ", "weight_a", 1e-12, 6, "It puts the yield in grams.")
    weight_b = _power("b, in grams = a·sizeᵇ", "weight_b", 0.5, 6, "Blank is 3.")
    female_weight_a = _power(
        "a for females", "female_weight_a", 1e-12, 6, "If they have their own."
    )
    female_weight_b = _power("b for females", "female_weight_b", 0.5, 6, "If they have their own.")
    eggs_b = _power("b, in eggs = a·sizeᵇ", "eggs_b", 0.1, 8, "Blank takes eggs to follow weight.")
    seed = SEED
