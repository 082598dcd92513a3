"""One line's cells to one record and back, and the rules that one record can break.

A record's generated `Coder` goes through its fields in order. `Decoder` drives it, and words the
faults that it meets.
"""
