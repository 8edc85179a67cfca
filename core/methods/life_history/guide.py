"""Which method answers a question about measured animals."""

from crabwise.core.analysis.guide import GuideQuestion

GUIDE = GuideQuestion(
    "What do you want to know?",
    {
        "All of it, step by step, from one sheet of measured animals": "size-weight",
        "The size at which they mature": "maturity",
        "How fast they grow": GuideQuestion(
            "What do you have?",
            {
                "Sizes of tagged animals, at release and at recapture": "tag-growth",
                "Sizes of many animals, on several dates in the year": "elefan",
            },
        ),
        "How fast they die, given their growth": "catch-curve",
        "What a legal size, or less fishing, would do": "per-recruit",
    },
)
