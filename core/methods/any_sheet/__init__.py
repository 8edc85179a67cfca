"""The methods of the Any sheet tab."""
