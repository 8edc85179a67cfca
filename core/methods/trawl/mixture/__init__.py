"""`mixture`: year-classes in a length distribution."""
