"""The methods of the Life history tab."""
