"""A report's Methods for one analysis: the data, what was done to them, and the works cited."""

import platform
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version

from crabwise import __version__
from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import NEW_PARAGRAPH, Definition, Detail, ProseContext
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.setting_kinds import SEED
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote, split_sentences
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import check_inputs, settings_in_use
from crabwise.core.project.studies import settings_of
from crabwise.core.report import data_prose
from crabwise.core.sheets.findings import CheckedSheet

_UNSUPPORTED = "The data did not support an answer, so we report none."
_SAME_DATA = "The data were those described above for {name}."
_SAME_PROCEDURE = "The procedure was that described above for {name}."
_OTHERWISE_SAME = "In other respects the procedure was that described above for {name}."
_SAME_DETAILS = "The details were those given above for {name}."
# Fewer letters than this are quicker to read again than to look up.
_LEAST_REFERRED = 200
# The numbers depend on these, and numpy does not promise a seed the same draws in another version.
_LIBRARIES = {"numpy": "NumPy", "scipy": "SciPy", "statsmodels": "statsmodels"}
_VERSIONS = join_words(
    [
        f"Python {platform.python_version()}",
        *(f"{name} {version(key)}" for key, name in _LIBRARIES.items()),
    ]
)
_PROGRAM = f"Crabwise {__version__} ({_VERSIONS})"
_SOFTWARE = f"The analysis was run in {_PROGRAM}."
_SOFTWARE_AND_SEED = f"The analysis was run in {_PROGRAM}, with random seed "


@dataclass(frozen=True)
class MethodsText:
    # Plain text, with the user's own words in it.
    paragraphs: list[str]
    # Only the works that the paragraphs cite. Asterisks mark italics.
    references: list[str]
    # The sentences of each paragraph after the data's, if there is an answer; and the one after.
    procedure: Sequence[Sequence[str]] = ()
    software: str = ""


def write_methods(project: Project, analysis: Analysis, result: Result) -> MethodsText:
    """Empty if nothing was computed."""
    if result.refused or not (result.tables or result.figures):
        return MethodsText([], [])
    method, checked = method_named(analysis.method), check_inputs(project, analysis)
    runs = {group.label: group.result for group in result.groups} or {"": result}
    answering = {label: run for label, run in runs.items() if run.verdict != "unsupported"}
    read = {
        name: each
        for name, each in checked.items()
        if not each.sheet.is_blank()
        if any(name not in run.unused_sheets for run in runs.values() if not run.refused)
    }
    context = data_prose.build_context(project, analysis, read)
    sentences = [
        *data_prose.describe_sources(project, read),
        *data_prose.describe_species(project, analysis),
        *data_prose.describe_selection(project, analysis, read),
        *_describe_data(project, analysis, checked, context),
        *data_prose.describe_split(project, analysis, result),
        NEW_PARAGRAPH,
    ]
    procedure: list[str] = []
    if result.verdict == "unsupported":
        sentences += [*filter(None, [method.aim]), _UNSUPPORTED]
    elif result.groups:
        procedures = {label: run.procedure(context) for label, run in answering.items()}
        procedure += _merge_procedures(procedures)
    else:
        procedure += result.procedure(context)
    software = _name_software(project, analysis, answering.values())
    sentences += [*procedure, software]
    paragraphs = [" ".join(each) for each in _split_paragraphs(sentences) if each]
    text = " ".join(paragraphs)
    cited = sorted(work for work in method.references if _is_cited(work, text))
    return MethodsText(
        paragraphs, cited, list(filter(None, _split_paragraphs(procedure))), software
    )


def merge_methods(texts: Sequence[tuple[Analysis, MethodsText]]) -> dict[str, list[str]]:
    """By each analysis's id, its paragraphs without what those before it have said."""
    told = [(analysis, text) for analysis, text in texts if text.paragraphs]
    merged, in_full = {}, list[tuple[Analysis, MethodsText]]()
    # From each paragraph to the name of the analysis that first had it.
    printed: dict[str, str] = {}
    for at, (analysis, text) in enumerate(told):
        options = [
            _refer_to_procedure(text, other, earlier.name)
            for earlier, other in in_full
            if earlier.method == analysis.method
        ]
        shortest = min([text.paragraphs, *options], key=lambda each: sum(map(len, each)))
        if shortest == text.paragraphs:
            in_full.append((analysis, text))
        own = merged[analysis.id] = list(shortest)
        for earlier, other in told[:at]:
            data, *procedure = other.paragraphs
            shares_sheets = set(earlier.sheet_ids) & set(analysis.sheet_ids)
            if procedure and shares_sheets and own[0].startswith(data):
                own[0] = _SAME_DATA.format(name=quote(earlier.name)) + own[0].removeprefix(data)
                break
        for place, paragraph in enumerate(own[1:], 1):
            first, *rest = split_sentences(paragraph)
            name = printed.setdefault(paragraph, analysis.name)
            if name != analysis.name and len(" ".join(rest)) > _LEAST_REFERRED:
                own[place] = f"{first} {_SAME_DETAILS.format(name=quote(name))}"
        if told[1:]:
            last = own[-1].removesuffix(f" {_SOFTWARE}")
            own[-1] = last.replace(_SOFTWARE_AND_SEED, "The random seed was ")
    if told[1:]:
        merged[told[-1][0].id].append(f"All the analyses were run in {_PROGRAM}.")
    return merged


def _refer_to_procedure(text: MethodsText, earlier: MethodsText, name: str) -> list[str]:
    """The paragraphs of `text`, without those of its procedure that `earlier` has too."""
    if not text.procedure or len(text.procedure) != len(earlier.procedure):
        return text.paragraphs
    differing, details = list[str](), list[str]()
    for own, other in zip(text.procedure, earlier.procedure, strict=True):
        if _omit_details(own) == _omit_details(other):
            details += _list_new_details(own, other)
        else:
            differing.append(" ".join(own))
    if len(differing) == len(text.procedure):
        return text.paragraphs
    pointer = (_OTHERWISE_SAME if differing else _SAME_PROCEDURE).format(name=quote(name))
    data = text.paragraphs[: -len(text.procedure)]
    return [*data, *differing, " ".join([pointer, *details, text.software])]


def _omit_details(sentences: Iterable[str]) -> list[str]:
    return [sentence for sentence in sentences if not isinstance(sentence, Detail)]


def _list_new_details(own: Sequence[str], other: Sequence[str]) -> list[str]:
    """A count such as "That made 8 groups." comes with the sentence that it refers to."""
    new = {at for at, each in enumerate(own) if isinstance(each, Detail) and each not in other}
    leads = {at - 1 for at in new if at and own[at].startswith("That ")}
    return [own[at] for at in sorted(new | leads)]


def _describe_data(
    project: Project, analysis: Analysis, checked: Mapping[str, CheckedSheet], context: ProseContext
) -> list[str]:
    method = method_named(analysis.method)
    sheets = {name: each.data for name, each in checked.items()}
    inputs = Inputs(sheets, method.settings_type(settings_of(project, analysis)))
    try:
        return list(method.describe_data(inputs, context))
    except InputError:
        # Rows that can be analysed in groups cannot always be read as one.
        return []


def _split_paragraphs(sentences: Iterable[str]) -> list[list[str]]:
    paragraphs: list[list[str]] = [[]]
    for sentence in sentences:
        if sentence == NEW_PARAGRAPH:
            paragraphs.append([])
        else:
            paragraphs[-1].append(sentence)
    return paragraphs


def _merge_procedures(procedures: Mapping[str, Iterable[str]]) -> Iterator[str]:
    """One account that is true of every group, from each one's own, by its label."""
    by_group = {label: _split_paragraphs(each) for label, each in procedures.items()}
    for at in range(max(map(len, by_group.values()))):
        if at:
            yield NEW_PARAGRAPH
        own = {label: each[at] if at < len(each) else [] for label, each in by_group.items()}
        for sentence in _interleave(own.values()):
            labels = [label for label, sentences in own.items() if sentence in sentences]
            is_general = len(labels) == len(own) or isinstance(sentence, Definition)
            if not isinstance(sentence, Detail):
                yield sentence if is_general else f"For {join_words(labels)} only: {sentence}"


def _interleave(sequences: Iterable[Sequence[str]]) -> list[str]:
    """Each sentence once, after the one that it follows in its own sequence."""
    merged: list[str] = []
    for sequence in sequences:
        at = 0
        for sentence in sequence:
            if sentence not in merged:
                merged.insert(at, sentence)
            at = merged.index(sentence) + 1
    return merged


def _name_software(project: Project, analysis: Analysis, runs: Iterable[Result]) -> str:
    seed = settings_in_use(project, analysis).get(SEED.name)
    if seed is None or all(SEED.name in run.unused_settings for run in runs):
        return _SOFTWARE
    return f"{_SOFTWARE_AND_SEED}{seed}."


def _is_cited(reference: str, text: str) -> bool:
    """By its first author and year: Seber (1982), Quinn and Keough 2002, Pollock et al. 1990."""
    author, year = reference.split()[0], reference.partition("(")[2][:4]
    return bool(re.search(rf"\b{author}( and \w+| et al\.)? \(?{year}\b", text))
