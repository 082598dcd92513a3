"""Several versions of one flow: telling which a file is, and carrying it to another.

An upgrade is generated code: a function for each record, which asks its `Step` for whatever may
fail. A `Route` lists them. A `Passage` takes a whole file along a route, and gives the records to
the target's own writer, so that what comes out has been checked as any written file is.
"""
