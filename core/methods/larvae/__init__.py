"""The methods of the Larvae tab."""
