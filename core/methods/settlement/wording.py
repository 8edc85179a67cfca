"""The words that the tab's methods share."""


def name_pulse(label: str) -> str:
    """Among others, a pulse whose label is blank needs a name too."""
    return label or "(blank)"
