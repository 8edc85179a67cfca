"""`movement`: where tagged animals go."""
