"""What spans records: the layout, derived fields and keys. `Ledger` is the way in.

A reader and a writer keep the same ledger, so nothing is written that would not be read.
"""
