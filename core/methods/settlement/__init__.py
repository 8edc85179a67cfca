"""The methods of the Settlement tab."""
