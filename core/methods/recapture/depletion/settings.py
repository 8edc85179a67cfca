"""The settings of `depletion`."""

from crabwise.core.analysis.setting_kinds import Choice
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.shared.capture_log.occasions import OccasionSettings
from crabwise.core.recapture.depletion import DepletionEstimator


class DepletionSettings(Settings):
    estimator = Choice[DepletionEstimator](
        label="Estimator",
        default="leslie",
        options={"leslie": "Leslie", "delury": "DeLury"},
        help="Leslie's regresses catch per effort on the catch before. DeLury's regresses its "
        "log on the effort before, and suits passes that each take a small share.",
        source="Leslie and Davis 1939",
    )
    occasions = Include(OccasionSettings)
