"""The methods of the Predation tab."""
