"""The questions that a tab can answer, as cards to start from."""
