"""How heavy animals are for their size, or how many eggs they carry."""
