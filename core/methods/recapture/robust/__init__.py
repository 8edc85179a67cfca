"""Whether animals leave and come back."""
