"""Valid, invented files for any flow.

A file is made in three steps. `shapes` decides how many of each record go where, `drafts`
gives each record plausible values field by field, and `solver` changes those that break a rule.
Before those, `simplifying` puts all that a flow demands as rules; after them, `finishing` derives.
"""

from .lines import Row, to_bytes
from .request import SamplingError, Style
from .sampler import Sample, Sampler

__all__ = ["Row", "Sample", "Sampler", "SamplingError", "Style", "to_bytes"]
