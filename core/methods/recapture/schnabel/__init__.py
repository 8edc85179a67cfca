"""Population size from several visits."""
