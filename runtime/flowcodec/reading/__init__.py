"""From bytes to lines, records and reports."""
