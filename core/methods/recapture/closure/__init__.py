"""What the methods that assume a closed population check in a record of animals."""
