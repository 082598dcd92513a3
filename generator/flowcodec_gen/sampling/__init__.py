"""Valid, invented files for any flow.

A file is made in three steps. `shapes` decides how many of each record go where, `drafts`
gives each record plausible values field by field, and `solver` changes those that break a rule.
"""

from .lines import Row, to_bytes
from .request import SamplingError, Style
from .sampler import Sample, Sampler

__all__ = ["Row", "Sample", "Sampler", "SamplingError", "Style", "to_bytes"]
