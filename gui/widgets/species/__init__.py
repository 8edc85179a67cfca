"""The dialog for a species and its constants."""
