"""Finding files, telling their flows, opening them, and replacing them safely."""
