"""Printing, for a person or for a program. Whatever comes from a file stays text."""
