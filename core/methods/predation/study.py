"""What the methods of a stomach survey share."""

from crabwise.core.analysis.study import StudyKind

STOMACH_SURVEY = StudyKind("predation", "Stomach survey", ("prey", "separate", "seed"))
