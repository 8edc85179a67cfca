"""Dialogs, and the parts that only they use."""
