"""The size at which animals mature."""
