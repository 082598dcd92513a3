"""The outcome of a check as one self-contained page."""
