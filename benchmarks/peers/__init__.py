"""Other tools, set to make the same checks on every field, and to apply the same rules.

A user would type each column's limits out. Here they are read from the schema, which
costs nothing while the clock runs.
"""
