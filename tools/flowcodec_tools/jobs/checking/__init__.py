"""Checking many files, and the page that reports on them."""
