"""How methods declare that they work on one study."""

from dataclasses import dataclass


@dataclass(frozen=True)
class StudyKind:
    """Sheets that belong together, and the settings that hold for all their analyses.

    Each of a method's sheets says which part of the study it is, by `SheetSpec.study_part`.
    """

    # Saved in the project.
    name: str
    label: str
    # A method shares those of these settings that it has.
    settings: tuple[str, ...]
    # A method that is opened starts on the latest such study, since it has no other kind of data.
    opens_latest: bool = True
    # Filters on this part, such as a choice of hauls, carry over to the method that is opened.
    filtered_part: str = ""
