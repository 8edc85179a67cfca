"""Growth, movement and catch indices from traps and tags. None of it is public."""
