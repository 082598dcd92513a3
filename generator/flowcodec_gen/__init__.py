"""From specs to codecs. Only the names in `__all__` are public."""

from .loading import load
from .package import compile_flow, generate
from .problems import SpecError

__all__ = ["SpecError", "compile_flow", "generate", "load"]
