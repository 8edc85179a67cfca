"""Importers, the project file and recovery."""
