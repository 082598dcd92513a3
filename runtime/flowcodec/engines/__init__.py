"""The fast path. An `Engine` proves whole blocks of lines clean, and converts them unjudged.

It may only ever say "clean". Any other line takes the exact path, which alone words findings.
"""
