"""Which method answers a question about traps or tags."""

from crabwise.core.analysis.guide import GuideQuestion

GUIDE = GuideQuestion(
    "What do you want to know?",
    {
        "How the catch is doing": GuideQuestion(
            "Have the gear, bait, sites or soak changed over time?",
            {
                "No, or I only want what was caught": "catch-rate",
                "Yes, and I want the trend without that": "catch-index",
            },
        ),
        "Where tagged animals went": "movement",
        "How fast tagged animals grew": "tag-growth",
        "How well they survive": "cjs",
        "How many there are": "jolly-seber",
    },
)
