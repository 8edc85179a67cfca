"""Models as MARK's users write them: phi(sex+weight)p(t). They are parsed, and never evaluated."""

import re
from collections.abc import Iterator, Mapping

from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.recapture.models.vocabulary import Vocabulary
from crabwise.core.recapture.models.terms import Formula

_SYMBOL = re.compile(r"[\s,]*([^\W\d]\w*)\s*\(")
_SYNONYMS = {"phi": "S", "s": "phi", "φ": "phi", "ψ": "psi", "γ": "gamma", "pent": "b", "π": "pi"}
_CONSTANT = (".", "1", "")
# Each variable of a product doubles its terms.
_MOST_FACTORS = 4


def format_formula(formula: Formula) -> str:
    return "+".join("*".join(term) for term in formula) or "."


def format_model(formulas: Mapping[str, Formula]) -> str:
    return "".join(f"{rate}({format_formula(formula)})" for rate, formula in formulas.items())


def parse_model(text: str, words: Vocabulary) -> dict[str, Formula]:
    """Each rate's terms, with the variables named as they were typed. Raises InputError."""

    def refuse(reason: str) -> InputError:
        return InputError(f"The model {quote(text)} {reason} Write it as {words.example}.")

    formulas: dict[str, Formula] = {}
    rest = text.strip().removeprefix("{").removesuffix("}").strip()
    while rest:
        if not (found := _SYMBOL.match(rest)):
            raise refuse(f"cannot be read from {quote(rest)} on.")
        inside, *after = _split(rest[found.end() :], ")", most=1)
        if not after:
            raise refuse("lacks a closing bracket.")
        if not (rate := _find_rate(found[1], words)):
            known = join_words(words.nouns, joint="or")
            raise refuse(f"has {quote(found[1])}, where this method has {known}.")
        if rate in formulas:
            raise refuse(f"has {rate} twice.")
        terms = [tuple(map(str.strip, _split(term, "*"))) for term in _split(inside, "+")]
        if any("" in term for term in terms) and inside.strip():
            raise refuse("has a + or a * with nothing on one side.")
        if any(len(term) > _MOST_FACTORS for term in terms):
            raise refuse(f"multiplies more than {_MOST_FACTORS} variables.")
        named = (tuple(name for name in term if name not in _CONSTANT) for term in terms)
        formulas[rate], rest = tuple(filter(None, named)), after[0].strip()
    if formulas.keys() - set(words.optional) not in map(set, words.required):
        needed = join_words((join_words(own) for own in words.required), joint="or else")
        raise refuse(f"must have {needed}.")
    return {rate: formulas[rate] for rate in words.nouns if rate in formulas}


def _find_rate(symbol: str, words: Vocabulary) -> str:
    forms = symbol, symbol.lower(), symbol.upper(), _SYNONYMS.get(symbol.lower(), "")
    return next((form for form in forms if form in words.nouns), "")


def _split(text: str, sign: str, most: int = -1) -> Iterator[str]:
    """At each sign that no brackets enclose, since a header may have its unit in them."""
    depth = start = 0
    for at, own in enumerate(text):
        if own == sign and not depth and most:
            yield text[start:at]
            start, most = at + 1, most - 1
        else:
            depth += (own == "(") - (own == ")")
    yield text[start:]
