"""The steps that build the installers."""
