"""The settings of `cjs`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import Choice, Columns, Number
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.recapture.captures.settings import TimeSettings
from crabwise.core.recapture.cjs.model import Structure

StructureChoice = Structure | Literal["all"]


def _structure(label: str, help: str) -> Choice[StructureChoice]:
    return Choice(
        label=label,
        default="all",
        options={
            "all": "Try every way",
            "constant": "Constant",
            "time": "By time",
            "group": "By group",
            "both": "By time and group",
        },
        help=help,
        source="Lebreton and others 1992",
    )


class CjsSettings(Settings):
    phi = _structure("Survival", "How survival may vary in the models that are compared.")
    p = _structure("Capture", "How capture may vary in the models that are compared.")
    groups = Columns(
        label="Groups",
        sheet="captures",
        default=(),
        most=2,
        help="The columns that put an animal in a group, as at its first capture.",
        source="The Group column, if there is one",
    )
    c_hat = Number(
        label="Variance inflation, ĉ",
        default=1,
        low=1,
        high=100,
        help="Above 1, it widens the intervals and ranks by QAICc. The goodness of fit "
        "suggests a value.",
        source="No overdispersion",
    )
    time = Include(TimeSettings)
