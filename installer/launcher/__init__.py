"""Crabwise: a desktop workbench for field biologists who study crabs."""

__version__ = "0.1.0"
