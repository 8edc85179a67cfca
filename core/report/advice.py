"""Takes out of a note what it tells its author to do, which is not for a report's reader."""

import re
from dataclasses import replace

from crabwise.core.analysis.notes import Note

# "Quote", "Read" and "Compare" are not among them, since they are as true for the reader.
_ORDERS = (
    "Add|Allow|Ask|Change|Check|Choose|Count|Enter|Filter|Give|Keep|Leave|Look|Measure|Move|Name|"
    "Open|Pass|Pool|Refresh|Say|Set|Simulate|Split|Take|Tick|Try|Type|Use"
)
_ADVICE = re.compile(
    rf"(?:{_ORDERS}) [a-z0-9“]"
    rf"|(?:If|For) [^,“]+, (?:{_ORDERS.lower()}|estimate) "
    r"|“What matters most” shows "
)
# A user's label in quotation marks is passed over, and so is the stop in "St. Helens".
_SENTENCE = re.compile(r"(?:“[^“”]{0,200}”|\b[A-Z][a-z]\.|.)+?(?:[.?] (?=[A-Z“])|$)", re.DOTALL)
_CLOSING_ADVICE = re.compile(r"; exclude such a plot if you [a-z ]+(?=\.)")


def without_advice(text: str) -> str:
    """The first sentence always stays, since it says what was found."""
    first, *rest = _SENTENCE.findall(text) or [""]
    kept = (_CLOSING_ADVICE.sub("", each) for each in rest if not _ADVICE.match(each))
    return "".join([first, *kept]).rstrip()


def state_finding(note: Note) -> str:
    return replace(note, message=without_advice(note.message)).text
