"""Keeps what the installed checkout is and writes, as a new folder of tests/released/."""

import contextlib
import importlib
import json
import pickle
import shutil
import sys
import tempfile
from pathlib import Path

import flowcodec
from flowcodec import FlowError

from . import FLOWS, RELEASED
from .results import COMMANDS, TODAY, command, of_codec, of_commands
from .surface import surface


def record(folder):
    checkout = Path(flowcodec.__file__).parents[2]
    shutil.copytree(
        checkout / "generated" / "gasflows",
        folder / "gasflows",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    shutil.copytree(checkout / "specs", folder / "specs")
    for name in ("compare", "files", "other", "procedures", "specs"):
        shutil.copytree(checkout / "examples" / name, folder / name, dirs_exist_ok=True)
    codecs = {flow: importlib.import_module(f"gasflows.{flow}") for flow in FLOWS}
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.chdir(shutil.copytree(folder, Path(scratch) / "copy")),
    ):
        commands = of_commands(COMMANDS)
    results = {flow: of_codec(module, folder, flow) for flow, module in codecs.items()}
    text = json.dumps({"commands": commands, "codecs": results}, indent=1)
    (folder / "results.json").write_text(text + "\n", "utf-8")
    lines = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in sorted(surface(checkout).items()))
    (folder / "surface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
    (folder / "written").mkdir()
    for flow, module in codecs.items():
        _store(flow, module, folder)


def _store(flow, module, folder):
    good, written = folder / "files" / "good" / FLOWS[flow], folder / "written"
    for form, name in (("xlsx", f"{flow}.xlsx"), ("csv", flow), ("jsonl", f"{good.name}.jsonl")):
        assert command("convert", good, "--to", form, "--out", written / name)[0] == 0
    assert command("template", flow, "--out", written / f"{flow}-template.xlsx")[0] == 0
    (written / f"{flow}.pickle").write_bytes(pickle.dumps(picklable(module, folder, flow)))


def picklable(module, folder, flow):
    """One of each thing that a program gets from a codec, and might keep."""
    file = module.read(folder / "files" / "good" / FLOWS[flow], as_of=TODAY)
    faulty = folder / "files" / "faulty" / FLOWS[flow]
    kept = {
        "file": file,
        "records": [file.header, *file.records, file.trailer],
        "tree": getattr(file, "tree", None),
        "name": hasattr(module, "FileName") and module.FileName.parse(FLOWS[flow]),
        "report": module.check(faulty, as_of=TODAY),
        "lines": list(module.scan(faulty, as_of=TODAY)),
    }
    with tempfile.TemporaryFile() as stream:
        kept["written"] = module.CODEC.write(stream, file.header, file.records, as_of=TODAY)
    try:
        module.read(faulty, as_of=TODAY)
    except FlowError as error:
        kept["error"] = error
    return kept


if __name__ == "__main__":
    record(RELEASED / sys.argv[1])
