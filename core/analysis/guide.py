"""A few questions that lead from how a study was done to the method for it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class GuideQuestion:
    question: str
    # From each answer to the next question, or to a method's name.
    answers: dict[str, "GuideQuestion | str"]
