"""From workbooks, CSV and JSON Lines to a flow file."""
