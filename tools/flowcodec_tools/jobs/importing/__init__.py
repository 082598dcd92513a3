"""From a format's document to a draft of its spec.

`readers` turn any kind of document into one stream of paragraphs and rows, `tables` gathers what
is `printed` there, and `framing` tells whether its widths are fixed. `fields`, `records` and `flow`
decide what it says for certain, and `draft` spells that.
"""
