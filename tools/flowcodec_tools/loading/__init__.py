"""Flow files into SQLite or PostgreSQL. Needs the extra `databases`.

`job` takes each file in a transaction of its own. `register` tells whether it is there already,
`tables` makes the flow's tables or compares those that exist, and `rows` turns its records into
batches of text. All that differs between databases is behind `Database`.
"""

from ..extras import needing_an_extra

with needing_an_extra():
    from ..errors import CannotError
    from .job import load
    from .outcome import Outcome

__all__ = ["CannotError", "Outcome", "load"]
