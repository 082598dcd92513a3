"""From records to bytes, and bytes to files."""
