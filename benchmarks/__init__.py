"""Each module with a `run(bench)` is a benchmark. `make bench` runs them all."""
