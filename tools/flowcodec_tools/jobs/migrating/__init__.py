"""Around the generated upgrade that `migrate` runs: what its options add, and what it reports."""
