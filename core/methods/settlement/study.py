"""What the methods of a settlement study share."""

from crabwise.core.analysis.study import StudyKind

SETTLEMENT_STUDY = StudyKind(
    "settlement",
    "Settlement study",
    (
        *("kappa", "gamma", "delta", "l0", "a_settler", "a_adult", "beta_ratio", "beta_length"),
        *(
            "days",
            "settler_weight",
            "quality_sd",
            "patches",
            "adults_shape",
            "adults_scale",
            "seed",
        ),
    ),
    filtered_part="counts",
)
