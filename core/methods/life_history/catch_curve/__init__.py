"""Total mortality from the sizes in the catch."""
