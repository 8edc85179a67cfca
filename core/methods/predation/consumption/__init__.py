"""`consumption`: tonnes and numbers eaten."""
