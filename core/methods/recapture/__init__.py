"""The methods of the Recapture tab."""
