"""Whether animals died or moved to another site."""
