"""The `flowcodec` command, and its jobs on data files."""

from flowcodec.toolkit import forward

forward(__name__, {"outcome": "errors", "reporting": "files.notices", "survey": "files.walking"})
