"""Telling which flow a file is: by the shape of its first lines, and then by its name.

The commands and a generated package's `any_flow` both ask `shapes`. `package` first rules flows
out by words that their files must hold, so that it loads no codec that it does not need.
"""
