"""A spec of every shape, and valid files of each, for what must serve them all."""

import every_kind
from flowcodec_gen import SpecError, load
from samples import FLOWS, ROOT
from varied_specs import varied_spec

LONG = "A_NAME_THAT_GOES_ON_" * 4

AWKWARD = f"""
flow AWKWARD version "1'; DROP TABLE x; --" {{
    layout {{
        ORDER 1..* {{
            group Page 1..* {{ {LONG}ONE 1..3  {LONG}TWO 1 }}
        }}
    }}
}}
open enum Mark {{ A "Any"  NULL "Not null" }}
record ORDER {{
    KIND         M T 1  = "O"
    SELECT       O T 20
    FROM         O T 20
    XMIN         O N 3
    FILE_ID      O N 3
    SOURCE_LINE  O N 3
    RECORD       O T 5
    MARK         O T 4  in Mark
    FORM         O T 9  like "(.*" [a-c^&\\-\\]]{{1,3}}
}}
record {LONG}ONE {{
    KIND         M T 1     = "1"
    {LONG}X      O N 20 2  signed
    {LONG}Y      O N 30
    WORDS        O T 20    times 3
}}
record {LONG}TWO {{
    KIND     M T 1    = "2"
    AMOUNTS  O N 4 2  times 2
    COUNTS   O N 2    times 2
    DAYS     M D 8    times 0..2
}}
"""

_TEXTS = {"kinds": every_kind.TABLE, "nested": every_kind.NESTED, "awkward": AWKWARD}
_EXAMPLES = ["aba", "nacha", "nem12"]
SPECS = [*FLOWS, *_EXAMPLES, *_TEXTS, *(f"varied{seed}" for seed in range(2))]


def spec_path(name, folder):
    if name in (*FLOWS, *_EXAMPLES):
        return ROOT / ("specs" if name in FLOWS else "examples/specs") / f"{name}.flow"
    path = folder / f"{name}.flow"
    for attempt in range(100):
        path.write_text(_TEXTS.get(name) or varied_spec(f"{name}/{attempt}"), "utf-8")
        try:
            load(path)
        except SpecError:
            if name in _TEXTS:
                raise
        else:
            return path
    raise AssertionError("no spec is sound")


def sample_of(cli, spec, folder, records=40):
    """A file with values at their limits."""
    done = cli("sample", spec, "--style", "edge", "--records", records, "--out", f"{folder}/in/")
    assert done.code == 0, done
    (path,) = (folder / "in").iterdir()
    return path
