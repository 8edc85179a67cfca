"""Catch per trap-night, sex ratio, sizes and growth."""
