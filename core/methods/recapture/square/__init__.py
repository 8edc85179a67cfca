"""Mortality and emigration from a square-within-a-square experiment."""
