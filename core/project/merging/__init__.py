"""Merging two projects, and the lineage that tells which of them changed what."""
