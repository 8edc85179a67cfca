"""Owners of the open project, its undo stack and the worker; the only callers of core."""
