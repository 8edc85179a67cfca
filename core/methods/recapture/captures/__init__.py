"""What the open-population models read, however it was written down."""
