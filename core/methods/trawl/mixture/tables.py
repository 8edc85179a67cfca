"""The tables of `mixture`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.prose import format_value
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import (
    Field,
    Table,
    TableSpec,
    in_section,
    standard_error,
    with_interval,
)
from crabwise.core.common.text import join_words
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.life_history.size_weight import WeightCurves
from crabwise.core.methods.trawl.mixture.samples import samples_by_group
from crabwise.core.methods.trawl.mixture.wording import cohort_names, sample_place
from crabwise.core.methods.trawl.settings import GrowthSettings
from crabwise.core.methods.trawl.tables import BIOMASS_FIELDS
from crabwise.core.stats.significance import WelchTest
from crabwise.core.trawl.mixture.diagnostics import is_one_hump, is_supported
from crabwise.core.trawl.mixture.fit import MixtureFit
from crabwise.core.trawl.mixture.year_classes import AgeComposition, LengthSample, compare_sexes

_GROUP = Field("group", "Group", "text", optional=True)
_SEX = Field("sex", "Sex", "text", optional=True)
_COUNT = Field("components", "Year-classes", "exact")
_MEAN = Field("mean", "Mean", "measure", "mm")
_SD = Field("sd", "SD", unit="mm")
_PROPORTION = Field("proportion", "Share", "share")
_EXPONENT = Field("b", "b", "measure")
_TONNES = (
    *(replace(field, optional=True) for field in BIOMASS_FIELDS),
    Field("biomass_share", "Share of biomass", "share"),
)
_GOODNESS = (
    Field("deviance", "Deviance", "score"),
    Field("df", "df", "exact"),
    Field("p", "p of the fit", "p", help="Pearson's χ², with sparse classes joined."),
    Field("n", "Measured", "animals"),
)
# In the order of a fit's coefficients.
_HAUL_ERRORS = (
    Field("proportion_haul_se", "SE of the share", "share", optional=True),
    Field("mean_haul_se", "SE of the mean", unit="mm", optional=True),
    Field("sd_haul_se", "SE of the SD", unit="mm", optional=True),
)
_HAUL_TONNES = with_interval(
    Field("haul_biomass_t", "Biomass", unit="t", optional=True), "haul_", "_t"
)
_HAUL_TEST = (
    *with_interval(Field("haul_difference", "Difference", unit="mm", optional=True)),
    Field("haul_t", "t", "score", optional=True),
    Field("haul_df", "df", "animals", optional=True),
    Field("haul_p", "p", "p", optional=True),
)
VALUES = (_COUNT, *_GOODNESS)
_ERRORS: tuple[Field, ...] = (
    standard_error(_MEAN, label="SE of the mean", form="significant"),
    standard_error(_SD, label="SE of the SD"),
    standard_error(_PROPORTION, label="SE of the share"),
)


def _component_fields(by_haul: bool) -> tuple[Field, ...]:
    """Where hauls are known, what allows for them leads, and what does not comes last."""
    *tonnes, share = _TONNES
    haul_tonnes = (*_HAUL_TONNES, standard_error(_HAUL_TONNES[0], "haul_se_t"))
    plain, plain_tonnes = _ERRORS, tuple(tonnes)
    if by_haul:
        plain, plain_tonnes = (
            tuple(replace(field, label=f"{field.label}, ignoring hauls") for field in fields)
            for fields in (plain, plain_tonnes)
        )
    animals = Field("n", "Animals", "animals")
    weight = Field("weight_g", "Mean weight", unit="g", optional=True)
    return (
        *(_GROUP, _SEX, Field("component", "Class", "exact")),
        *in_section("Size", *with_interval(_MEAN), _SD, *with_interval(_PROPORTION), animals),
        *in_section("Age", *with_interval(Field("age", "Age", "score", "years"))),
        *in_section("Biomass", weight, *(haul_tonnes if by_haul else plain_tonnes), share),
        *in_section("Standard errors", *(_HAUL_ERRORS if by_haul else plain)),
        *in_section(
            "Ignoring hauls" if by_haul else "Allowing for hauls",
            *((*plain, *plain_tonnes) if by_haul else (*_HAUL_ERRORS, *haul_tonnes)),
        ),
        Field("note", "Note", "text", optional=True),
    )


_CAPTION = (
    "Year-classes fitted to the lengths, numbered from the smallest: the mean and standard "
    "deviation (SD) of length, and each one's {columns}."
)
_AGES = "Ages follow a growth curve with L∞ = {l_infinity} mm and k = {k} per year."
_BORROWED_AGES = (
    "Ages follow the squat lobster's growth curve (L∞ = {l_infinity} mm, k = {k} per year), and do "
    "not hold for any other species."
)
COMPONENTS = TableSpec(
    "components",
    "Year-classes",
    _component_fields(by_haul=False),
    key=("group", "sex", "component"),
    caption=_CAPTION.format(columns="share of the animals"),
    report_fields=("group", "sex", "component", "mean", "sd", "proportion", "age", "biomass_t"),
)
BY_AGE = TableSpec(
    "cohorts",
    "Biomass by age",
    (
        _GROUP,
        Field("cohort", "Year-class", "text"),
        Field("age", "Age", "exact", "years"),
        *_TONNES,
        Field(
            "age_span",
            "Ages spanned",
            "score",
            "years",
            "The years that it takes to grow from its mean length less an SD to that plus an SD.",
            optional=True,
        ),
        Field("weight_b", "b of size and weight", optional=True, hidden=True),
    ),
    key=("group", "cohort"),
    caption="Biomass of each year-class, and its share of the whole.",
    report_fields=("group", "cohort", "age", "biomass_t", "biomass_share"),
)
FITS = TableSpec(
    "fits",
    "Goodness of fit",
    (
        _GROUP,
        _SEX,
        _COUNT,
        Field("chosen", "Chosen", "flag"),
        Field("bic", "BIC", "score"),
        *_GOODNESS,
        Field("note", "Note", "text", optional=True),
    ),
    key=("group", "sex", "components"),
    caption="Fit of mixtures with each number of year-classes. A lower Bayesian information "
    "criterion (BIC) is better.",
)
SEXES = TableSpec(
    "sexes",
    "Males against females",
    (
        _GROUP,
        Field("compared", "Compared", "text"),
        Field("male_mean", "Males", "measure", "mm"),
        Field("female_mean", "Females", "measure", "mm"),
        *in_section("Allowing for hauls", *_HAUL_TEST),
        *in_section(
            "As random samples",
            *with_interval(Field("difference", "Difference", unit="mm")),
            Field("t", "t", "score"),
            Field("df", "df", "animals"),
            Field("p", "p", "p"),
        ),
    ),
    key=("group", "compared"),
    caption="Mean lengths of males and females, and the difference between them.",
)
LENGTH_WEIGHT = TableSpec(
    "length_weight",
    "Length and weight",
    (
        Field("sex", "Sex", "text"),
        Field("n", "Weighed", "exact"),
        Field("a", "a", "measure"),
        *with_interval(_EXPONENT),
        standard_error(_EXPONENT, label="SE of b", form="significant"),
        Field("r_squared", "r²", "share"),
    ),
    key=("sex",),
    caption="Relation between length and weight, fitted by least squares to their logarithms.",
    report_fields=("sex", "n", "a", "b", "r_squared"),
)


def main_values(samples: Sequence[LengthSample]) -> dict[str, Any]:
    if not (fits := [sample.fit for sample in samples if sample.fit]):
        return {}
    totals = {
        "deviance": sum(fit.deviance for fit in fits),
        "df": sum(fit.df for fit in fits),
        "n": sum(fit.sample_size for fit in fits),
    }
    if len(fits) > 1:
        return totals
    return totals | {"components": fits[0].model.components, "p": fits[0].p}


def key_estimates(samples: Sequence[LengthSample]) -> list[KeyEstimate]:
    """Each year-class's mean, and then its share if it has any other beside it."""
    means, shares = list[KeyEstimate](), list[KeyEstimate]()
    for sample in filter(is_supported, samples):
        mean, share = sample.means_and_shares
        place = sample_place(sample) if len(samples) > 1 else ""
        for at in range(len(mean.value)):
            name = f"{place}, year-class {at + 1}" if place else f"year-class {at + 1}"
            means.append(KeyEstimate(replace(_MEAN, label="Mean length"), mean.at(at), name))
            if len(mean.value) > 1:
                shares.append(KeyEstimate(_PROPORTION, share.at(at), name))
    return means + shares


def components_table(
    compositions: Sequence[AgeComposition], growth: VonBertalanffy | None
) -> Table:
    rows = [
        {
            "group": composition.group or None,
            "sex": year_class.sample.sex or None,
            "component": year_class.number,
            "mean": year_class.mean,
            "sd": year_class.sd,
            "proportion": year_class.proportion,
            "n": year_class.animals,
            "age": year_class.age,
            "weight_g": year_class.mean_weight_g,
            "biomass_t": year_class.biomass.tonnes,
            "haul_biomass_t": year_class.biomass.haul_tonnes,
            "biomass_share": year_class.biomass.share,
            "note": _name_obstacle(year_class.sample),
        }
        | {field.name: se for field, se in zip(_HAUL_ERRORS, year_class.haul_errors, strict=True)}
        for composition in compositions
        for year_class in composition.year_classes
    ]
    year_classes = [each for group in compositions for each in group.year_classes]
    spec, note = COMPONENTS, "Errors come from the number of animals measured."
    if any(each.sample.hauls for each in year_classes):
        note = "The 95 % intervals allow for animals of one haul being alike, unless so marked."
    if any(np.isfinite(each.haul_errors).any() for each in year_classes):
        spec = replace(spec, fields=_component_fields(by_haul=True))
    table = spec.from_rows(rows, _with_curve(note, growth))
    columns = {"age": "age", "biomass_t": "biomass"}
    filled = [word for name, word in columns.items() if np.isfinite(table.columns[name]).any()]
    caption = _CAPTION.format(columns=join_words(["share of the animals", *filled]))
    table = replace(table, caption=caption)
    if all(row["haul_biomass_t"] for row in rows):
        table = replace(table, report_fields=(*table.report_fields[:-1], "haul_biomass_t"))
    if any(row["note"] for row in rows):
        table = replace(table, report_fields=(*table.report_fields, "note"))
    # A lone group is the result's subject, which the caption names.
    return table if compositions[1:] else replace(table, report_fields=table.report_fields[1:])


def _with_curve(note: str, growth: VonBertalanffy | None) -> str:
    """So that whose curve it is goes wherever the ages are pasted."""
    if not growth:
        return note
    default = GrowthSettings().curve
    is_default = (growth.l_infinity, growth.k) == (default.l_infinity, default.k)
    ages = (_BORROWED_AGES if is_default else _AGES).format(
        l_infinity=format_value(growth.l_infinity, 4), k=format_value(growth.k, 3)
    )
    return f"{note} {ages}"


def _name_obstacle(sample: LengthSample) -> str | None:
    if is_supported(sample):
        return None
    return (
        "not separate year-classes" if sample.fit and is_one_hump(sample.fit) else "too few animals"
    )


def age_table(
    compositions: Sequence[AgeComposition], curves: WeightCurves, growth: VonBertalanffy | None
) -> Table:
    """With b if any curve was fitted, as a mean of the sexes, for `cohorts` to take over."""
    b = (curves.for_sex("male").b + curves.for_sex("female").b) / 2 if curves.fits else None
    rows = [
        {
            "group": composition.group or None,
            "cohort": name,
            "age": age,
            "biomass_t": biomass.tonnes,
            "biomass_share": biomass.share,
            "age_span": biomass.age_span,
            "weight_b": b,
        }
        for composition in compositions
        for name, (age, biomass) in zip(cohort_names(composition), composition.by_age, strict=True)
    ]
    note = "In whole years; averaged over the sexes, if they have as many year-classes."
    return BY_AGE.from_rows(rows, _with_curve(note, growth))


def fits_table(samples: Sequence[LengthSample]) -> Table:
    rows = [
        {
            "group": sample.group or None,
            "sex": sample.sex or None,
            "components": fit.model.components,
            "chosen": fit is sample.fit,
            "bic": fit.bic,
            "deviance": fit.deviance,
            "df": fit.df,
            "p": fit.p,
            "n": fit.sample_size,
            "note": _name_flaw(fit),
        }
        for sample in samples
        for fit in sample.selection.tried
    ]
    return FITS.from_rows(rows)


def _name_flaw(fit: MixtureFit) -> str | None:
    if fit.flaws.is_empty.any():
        return "a year-class has almost no animals"
    if fit.flaws.is_spike.any():
        return "a year-class collapsed"
    return "a year-class is too wide" if fit.on_boundary else None


def sexes_table(samples: Sequence[LengthSample]) -> Table:
    rows = [
        {
            "group": group or None,
            "compared": f"Year-class {pair.number}" if pair.number else "All sizes",
            "male_mean": pair.male_mean,
            "female_mean": pair.female_mean,
            "difference": pair.test.difference,
            "t": pair.test.t,
            "df": pair.test.df,
            "p": pair.test.p,
        }
        | _haul_test_row(pair.haul_test)
        for group, members in samples_by_group(samples).items()
        for pair in compare_sexes(members)
    ]
    if not any("haul_p" in row for row in rows):
        return SEXES.from_rows(rows, "Welch's t-test.")
    note = "Animals in one haul tend to be alike, so only the t-test that allows for hauls holds."
    shown = ("group", "compared", "male_mean", "female_mean", *(f.name for f in _HAUL_TEST))
    return replace(SEXES.from_rows(rows, note), report_fields=shown)


def _haul_test_row(test: WelchTest | None) -> dict[str, Any]:
    if not test:
        return {}
    return {
        "haul_difference": test.difference,
        "haul_t": test.t,
        "haul_df": test.df,
        "haul_p": test.p,
    }


def length_weight_table(curves: WeightCurves) -> Table:
    rows = [
        {
            "sex": sex,
            "n": line.n,
            # Nearly equal lengths can give an intercept whose exponential would overflow.
            "a": np.exp(min(line.intercept, 700)),
            "b": line.slope,
            "r_squared": line.r**2,
        }
        for sex, line in curves.fits.items()
    ]
    return LENGTH_WEIGHT.from_rows(rows, "Weight (g) = a·length (mm)ᵇ.")
