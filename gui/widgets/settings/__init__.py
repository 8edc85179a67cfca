"""The form of a method's settings."""
