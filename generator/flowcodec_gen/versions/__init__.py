"""Two versions of a flow, and how each part of one answers to a part of the other.

`pairing` proposes pairs by names and places. `weighing` holds them against all the other
`evidence`, and raises a doubt where that disagrees. What people have `told` in an upgrade file
outranks both. The result is a `Match`, which `diff` compares along, and from which a `Plan` says
where each value of one version comes from.
"""
