"""The `flowcodec` command, and its jobs on data files."""
