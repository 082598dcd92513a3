"""From specs to codecs. Only the names in `__all__` are public."""

from .analysis.loading import load
from .language.problems import SpecError
from .outputs.python.package import compile_flow, generate

__all__ = ["SpecError", "compile_flow", "generate", "load"]
