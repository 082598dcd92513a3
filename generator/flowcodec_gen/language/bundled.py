"""The grammar and the specs that come with flowcodec."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent

# An editable install is given a copy of `bundled` too, but elsewhere than the package, so it
# is only ever found beside the package in a wheel.
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent.parent

GRAMMAR = _ROOT / "grammar" / "flow.lark"
SPECS = _ROOT / "specs"
