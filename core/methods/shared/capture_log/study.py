"""What the methods that read one record of captures share."""

from crabwise.core.analysis.study import StudyKind

CAPTURE_STUDY = StudyKind(
    "captures", "Capture study", ("occasions", "trip_gap_days", "breaks"), opens_latest=False
)
