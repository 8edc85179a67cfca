"""Population size from two visits."""
