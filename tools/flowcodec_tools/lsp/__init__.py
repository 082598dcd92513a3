"""The language server. It decides nothing of specs or files, and only puts answers in the protocol.

`documents` holds the editor's texts. A `Specs` is all specs at one moment, and asks the generator
for a `Study` of each; a `DataFile` asks the runtime for an `Atlas`. Neither ever changes, so
`publishing` can hand the slow work to threads. `server` ties each request to its module.
"""
