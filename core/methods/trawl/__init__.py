"""The methods of the Trawl survey tab."""
