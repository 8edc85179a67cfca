"""Which recapture method fits a study."""

from crabwise.core.analysis.guide import GuideQuestion

_CLOSED = GuideQuestion(
    "How many visits did you make?",
    {
        "Two: one to mark, one to recapture": "petersen",
        "Three or more, with one mark for all": "schnabel",
        "Three or more, with numbered tags": "closed",
    },
)
_NUMBERS = GuideQuestion(
    "Which number do you want?",
    {
        "How many were there on each visit": "jolly-seber",
        "How many used the site in all": "popan",
    },
)
_SURVIVAL = GuideQuestion(
    "What else is in your records?",
    {
        "Only the captures, and perhaps sex, size or effort": "cjs",
        "Several sites, between which they may move": "multistate",
        "Trips of several days, between which they may be away": "robust",
        "Tags that fishers sent back": "tag-returns",
    },
)
_OPEN = GuideQuestion(
    "What do you want to know?",
    {
        "How many there were, and how many arrived": _NUMBERS,
        "How well they survive, or how many are fished": _SURVIVAL,
        "How many tags fell off, from animals with two": "tag-loss",
        "How fast they grow": "tag-growth",
        "Where they went": "movement",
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
