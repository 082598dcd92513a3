"""The Python output: a view of the model, and the templates that it fills."""
