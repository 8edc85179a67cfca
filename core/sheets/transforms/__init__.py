"""Reshaping what a sheet holds. Each operation only proposes; none changes a project."""
