"""The kinds of value, and their spellings.

A `Kind` says which values a field admits. For a number or a moment, a `Spelling` says how one is
written. Code elsewhere asks a kind what it needs to know, and never which class it is.
"""
