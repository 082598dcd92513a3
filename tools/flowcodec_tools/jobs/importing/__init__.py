"""From a format's document to a draft of its spec.

`readers` turn any kind of document into one stream of paragraphs and rows, `tables` gathers what
is `printed` there, `records` and `flow` decide what that says for certain, and `draft` spells it.
"""
