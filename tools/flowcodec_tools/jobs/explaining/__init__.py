"""Looking a thing up in the specs, and saying what it is."""
