"""Mark–recapture. The names in `__all__` are public; the modules below this one are not."""

from crabwise.core.recapture.petersen import estimate_petersen
from crabwise.core.recapture.population import PopulationEstimate
from crabwise.core.recapture.schnabel import estimate_schnabel
from crabwise.core.recapture.square.estimator import SquareEstimate, estimate_square

__all__ = [
    "PopulationEstimate",
    "SquareEstimate",
    "estimate_petersen",
    "estimate_schnabel",
    "estimate_square",
]
