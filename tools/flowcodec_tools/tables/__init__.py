"""Workbooks, CSV and JSON Lines: one reader and one writer for each, and the names they share."""
