"""Choosing the size of a square-within-a-square experiment."""
