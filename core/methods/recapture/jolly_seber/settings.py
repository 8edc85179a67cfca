"""The settings of `jolly-seber`."""

from crabwise.core.analysis.settings import Include
from crabwise.core.methods.recapture.captures.settings import TimeSettings
from crabwise.core.methods.recapture.captures.shedding import SheddingSettings


class JollySeberSettings(TimeSettings):
    shedding = Include(SheddingSettings)
