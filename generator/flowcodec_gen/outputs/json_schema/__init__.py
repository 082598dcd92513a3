"""A flow as a JSON Schema, which each line that `convert --to jsonl` writes will pass.

It says what each field may hold. Rules, the layout and bounds that move are the codec's alone.
"""

from .documents import documents

__all__ = ["documents"]
