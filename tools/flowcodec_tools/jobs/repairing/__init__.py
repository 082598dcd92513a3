"""Rewriting a file in the prescribed form, with no value changed unless a person says so."""
