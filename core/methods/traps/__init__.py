"""The methods of the Traps and tags tab."""
