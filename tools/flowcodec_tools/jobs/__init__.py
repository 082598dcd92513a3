"""What the commands do. Each job reads files only through a codec, and so agrees with `check`."""
