"""The controls with which a figure is styled."""
