"""`python -m benchmarks [NAME...] [--scale 0.1] [--rounds 5]`"""

import argparse
import importlib
import os
import platform
import tempfile
from pathlib import Path

from .harness import Bench

BENCHMARKS = [
    "layouts",
    "speed",
    "workbooks",
    "limits",
    "frames",
    "compare",
    "catalogue",
    "loading",
    "editor",
]


def main() -> None:
    parser = argparse.ArgumentParser(description="Prints its figures as Markdown.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(BENCHMARKS)}")
    parser.add_argument("--scale", type=float, default=1.0, help="of the number of rows")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="run only the races with this in their title")
    parser.add_argument("--chart", type=Path, help="draw the headline figures in this SVG file")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {unknown.pop()}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(
            Path(folder), arguments.scale, arguments.rounds, arguments.only, arguments.chart
        )
        for name in arguments.names or BENCHMARKS:
            importlib.import_module(f"{__package__}.{name}").run(bench)


if __name__ == "__main__":
    main()
