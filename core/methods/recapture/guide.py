"""Which recapture method fits a study."""

from crabwise.core.analysis.guide import GuideQuestion

_CLOSED = GuideQuestion(
    "How many visits did you make?",
    {"Two: one to mark, one to recapture": "petersen", "Three or more": "schnabel"},
)
_OPEN = GuideQuestion(
    "What do you want to know?",
    {
        "How many there were, and how many arrived": "jolly-seber",
        "Survival, and whether it differs by time or group": "cjs",
        "How fast they grow": "tag-growth",
        "Where they went": "movement",
        "How fast they grew": "tag-growth",
        "Whatever I can: hardly any tags came back": "catch-rate",
    },
)
GUIDE = GuideQuestion(
    "How was the study done?",
    {
        "I marked animals and fished for them again": GuideQuestion(
            "Could many have died, arrived or left in the meantime?",
            {
                "No: the visits were close together": _CLOSED,
                "Yes: it ran for weeks or years, with numbered tags": _OPEN,
            },
        ),
        "I fished one place again and again, keeping the catch": "depletion",
        "I set traps and recorded what came up": "catch-rate",
        "I stocked plots of four squares with marked animals": GuideQuestion(
            "How far have you got?",
            {
                "I am planning the experiment": "square-plan",
                "I have the counts": "square",
                "I have the estimates, and want to compare treatments": "compare",
            },
        ),
        "I measured something under several treatments": "compare",
    },
)
