"""The values and tables of `size-weight`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from crabwise.core.analysis.species import ConstantFit, ResultCell
from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.common.dates import first_of_month, iso_dates
from crabwise.core.common.text import quote
from crabwise.core.life_history.size_weight import EVERY_SEX, PowerFit
from crabwise.core.methods.life_history.size_weight.fits import Relation

B = Field("b", "b", "measure", help="The exponent. At 3, shape does not change with size.")
_CURVE = (
    Field("n", "Animals", "exact"),
    Field("a", "a", "measure", help="Of the median, with size in millimetres."),
    *with_interval(B),
    standard_error(B, form="significant"),
    Field(
        "correction", "Bias correction", "measure", help="exp(s²/2), from the median to the mean."
    ),
    Field("isometry_p", "p for b = 3", "p"),
)
VALUES = (
    *_CURVE,
    Field("sexes_b_p", "p for one b in both sexes", "p"),
    Field("sexes_level_p", "p for one level at a typical size", "p"),
    Field("sexes_differ", "The sexes differ", "flag"),
    Field("measure", "Fitted to", "text"),
    Field("has_fecundity", "Has fecundity", "flag"),
)
FITS = TableSpec(
    "fits",
    "Curves",
    (
        Field("sex", "Sex", "text"),
        *_CURVE,
        Field("mean_a", "a of the mean", hidden=True),
        Field("r2", "R²", "share"),
        Field("smallest", "From", "exact", "mm"),
        Field("largest", "To", "exact", "mm"),
    ),
    key=("sex",),
    caption="Power curves y = a·sizeᵇ, fitted on logarithms, with 95 % intervals.",
    report_fields=("sex", "n", "a", "b", "correction", "r2", "smallest", "largest"),
)
FECUNDITY = replace(FITS, name="fecundity", title="Fecundity")
CONDITION = TableSpec(
    "condition",
    "Condition by month",
    (
        Field("month", "Month", "text"),
        Field("n", "Animals", "exact"),
        *with_interval(Field("condition", "Condition", "measure")),
    ),
    key=("month",),
    caption="Mean weight over that expected for size and sex, with 95 % intervals.",
)


def _curve(constant: str, table: TableSpec, sex: str) -> dict[str, ResultCell]:
    """A species' a is that of the mean."""
    fields = {"a": "mean_a", "b": "b"}
    return {f"{constant}_{own}": ResultCell(name, table.name, sex) for own, name in fields.items()}


def _weight(sex: str) -> dict[str, ResultCell]:
    return _curve("weight", FITS, sex) | {"weight_b_se": ResultCell("b_se", FITS.name, sex, True)}


CONSTANT_FITS = (
    ConstantFit(
        "Each sex",
        _weight("male") | _curve("female_weight", FITS, "female"),
        lambda values: values["sexes_differ"] and values["measure"] == "weight",
    ),
    ConstantFit(
        "Both sexes together", _weight(EVERY_SEX), lambda values: values["measure"] == "weight"
    ),
    ConstantFit("Eggs", _curve("eggs", FECUNDITY, EVERY_SEX), lambda own: own["has_fecundity"]),
)


def _describe(fit: PowerFit) -> dict[str, Any]:
    return {
        "n": fit.line.n,
        "a": fit.curve.a,
        "b": fit.line.slope,
        "correction": fit.correction,
        "isometry_p": fit.p_of_exponent(3),
        "mean_a": fit.curve.a * fit.correction,
        "r2": fit.line.r**2,
    }


def values(relations: Sequence[Relation]) -> dict[str, Any]:
    main = relations[0]
    tests = dict(zip(("sexes_b_p", "sexes_level_p"), main.sex_tests, strict=True))
    about = {"measure": main.noun, "has_fecundity": not relations[-1].is_weight}
    return _describe(main.fits[EVERY_SEX]) | tests | about | {"sexes_differ": main.sexes_differ}


def _curves(spec: TableSpec, relation: Relation) -> Table:
    rows = [
        {"sex": sex, "smallest": sizes.min(), "largest": sizes.max(), **_describe(fit)}
        for sex, fit in relation.fits.items()
        for sizes in [relation.animals.of_sex(sex).sizes]
    ]
    what = "The weight in grams" if relation.is_weight else "The number of eggs"
    size = quote(relation.animals.data.headers["size"])
    column = quote(relation.animals.data.headers["weight_g" if relation.is_weight else "eggs"])
    return spec.from_rows(rows, f"{what}, from {column}, is a·sizeᵇ, with {size} in millimetres.")


def tables(relations: Sequence[Relation]) -> list[Table]:
    main, last = relations[0], relations[-1]
    condition = CONDITION.from_rows([])
    if main.is_weight:
        months, counts, means = main.condition
        names = [day[:7] for day in iso_dates(first_of_month(months))]
        condition = CONDITION.from_columns({"month": names, "n": counts, "condition": means})
    eggs = FECUNDITY.from_rows([]) if last.is_weight else _curves(FECUNDITY, last)
    return [_curves(FITS, main), eggs, condition]
