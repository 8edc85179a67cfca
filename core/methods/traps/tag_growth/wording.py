"""The answer of `tag-growth`."""

from collections.abc import Iterator
from dataclasses import replace

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import join_words
from crabwise.core.methods.traps.tag_growth import tables
from crabwise.core.methods.traps.tag_growth.fits import GrowthStudy
from crabwise.core.tagging.growth.analysis import ModelKind

_PER_MOULT = tables.INCREMENT, "At {size:g} mm, a moult added {value}."
_TO_LEGAL = (
    tables.TO_LEGAL,
    "From {start:g} mm, the mean time to the legal size of {legal:g} mm was {value}.",
)
_SENTENCES: dict[ModelKind, tuple[tuple[Field, str], ...]] = {
    "yearly": (
        _PER_MOULT,
        (tables.L50, "The chance of moulting in a year fell to half at {value}."),
        _TO_LEGAL,
    ),
    "frequent": (
        _PER_MOULT,
        (tables.RATE, "At that size, the number of moults a year was {value}."),
        _TO_LEGAL,
    ),
    "increments": (_PER_MOULT,),
    "fabens": (
        (tables.L_INFINITY, "The final size L∞ was {value}."),
        (tables.K, "The growth rate K was {value}."),
        (tables.TO_LEGAL, "From {start:g} mm, the curve reached {legal:g} mm in {value}."),
    ),
}


def answer(study: GrowthStudy) -> str:
    """For each sex if they differ, since a blend of the two describes neither."""
    groups, sentences = study.sexes if study.sexes_differ else [study.whole], list[str]()
    sizes = {"size": study.reference.mm, "start": study.start.mm}
    for field, sentence in _SENTENCES[study.plan.kind]:
        known = [group for group in groups if field.name in group.estimates]
        parts = [
            format_quantity(field, group.estimates[field.name], brief=bool(sentences or at))
            + (f" for {group.sex}s" if group.sex else "")
            for at, group in enumerate(known)
        ]
        if parts:
            legal = study.settings.legal_size_mm
            sentences.append(sentence.format(value=join_words(parts), legal=legal, **sizes))
    return " ".join(sentences)


def key_estimates(study: GrowthStudy) -> Iterator[KeyEstimate]:
    """Each names its size: in its label, or as its own part if a split's groups may differ."""
    at_size = study.reference, f"at {study.reference.mm:g} mm"
    from_size = study.start, f"from {study.start.mm:g} mm"
    sizes = {tables.INCREMENT: at_size, tables.RATE: at_size, tables.TO_LEGAL: from_size}
    for field, _ in _SENTENCES[study.plan.kind]:
        if not (estimate := study.whole.estimates.get(field.name)):
            continue
        if field not in sizes:
            yield KeyEstimate(field, estimate)
        elif (quoted := sizes[field])[0].is_common:
            yield KeyEstimate(replace(field, label=f"{field.label} {quoted[1]}"), estimate)
        else:
            yield KeyEstimate(field, estimate, quoted[1])
