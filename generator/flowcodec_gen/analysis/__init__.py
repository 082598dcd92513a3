"""What can be worked out from a model: its problems, its Python names, and what it admits."""
