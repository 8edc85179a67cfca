"""What is particular to one tab."""
