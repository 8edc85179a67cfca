"""Growth from dated length frequencies."""
