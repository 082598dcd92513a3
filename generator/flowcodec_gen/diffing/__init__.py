"""What a new version of a spec breaks, and for whom.

`matching` tells which part of one version is which of the other. Each `compare_` function then
makes claims, and rules a break out only by reasoning that covers every file. What it cannot
rule out goes to `proof`, which looks for a witness. A break with no witness is one that may be.
"""

from .change import Change, Witness
from .comparison import diff

__all__ = ["Change", "Witness", "diff"]
