"""The settings of `schnabel`."""

from crabwise.core.analysis.setting_kinds import Choice
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.shared.capture_log.occasions import OccasionSettings
from crabwise.core.recapture.schnabel import SchnabelEstimator


class SchnabelSettings(Settings):
    estimator = Choice[SchnabelEstimator](
        label="Estimator",
        default="schnabel",
        options={
            "schnabel": "Schnabel",
            "chapman": "Chapman",
            "schumacher": "Schumacher–Eschmeyer",
        },
        help="Chapman's adds one to the recaptures, which lessens the bias when they are few. "
        "Schumacher–Eschmeyer fits a line, and takes its interval from the scatter between visits.",
        source="Schnabel 1938",
    )
    occasions = Include(OccasionSettings)
