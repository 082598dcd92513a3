"""A module for each command, with the command as `command`. One is imported only to be run."""
