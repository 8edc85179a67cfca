"""`eggs`: egg production and size at maturity."""
