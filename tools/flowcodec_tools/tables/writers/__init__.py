"""A flow's records as tables, in which every value is exactly what the file holds."""
