"""From typed text to checked values."""
