"""The guard on what is released. It knows the product by its public names and commands alone.

To record a release, check it out, and run `python -m compatibility.recording r0_2_0` in tests/.
"""

from pathlib import Path

ROOT = Path(__file__).parent.parent.parent
RELEASED = ROOT / "tests" / "released"
RELEASES = sorted(path.parent for path in RELEASED.glob("*/surface.json"))
FLOWS = {
    "smu": "SOG02.PN000001.SMU",
    "smr": "GPL02.PN000001.SMR",
    "retropoc": "RETROPOC.XXX.01.csv",
    "psa": "ESP0000001.PSA",
    "portfolio": "portfolio.csv",
}
"""Each bundled flow, with the name of its example file."""
