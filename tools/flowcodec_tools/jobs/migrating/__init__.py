"""Carrying a data file to another version of its format, with no value lost or guessed."""
