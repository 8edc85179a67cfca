"""What a method declares and what it returns, as plain data."""
