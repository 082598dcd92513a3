"""No spec crashes the generator, and no spec's text becomes code."""

import ast
import io
import random
import re
import tokenize

import pytest

from damage import BYTES, ROUNDS, damage
from flowcodec_gen import SpecError, compile_flow, generate, load
from flowcodec_gen.analysis.loading import load_file
from samples import ROOT

SPECS = [
    ROOT / "specs" / "smr.flow",
    *sorted((ROOT / "tests" / "generator" / "golden").glob("*.flow")),
]
WORDS = b"{ } ( ) .. * = ## in or no 0 1 99999999999 count when signed key any M N T [a-z] - \\"
NASTY = [
    '"""; raise SystemExit(1) #',
    "'''; raise SystemExit(1); '''",
    "{{ 7 * 7 }} {% raw %} {0} {x!r} %s",
    "ends in a backslash \\",
    '\\N{BULLET} \\x \\u12 \\" "',
    "# fmt: off # type: ignore # noqa coding: latin-1",
    "\x0c\x1b\u2028\x85 raise SystemExit(1)",
    "a long one " * 12 + '"',
]


@pytest.mark.parametrize("spec", SPECS, ids=lambda path: path.stem)
def test_a_damaged_spec_gives_spec_errors_or_a_working_codec(spec):
    rng, outcomes = random.Random(spec.name), set()
    inserts = [*BYTES, *(b" %s " % word for word in WORDS.split())]
    for _ in range(ROUNDS * 2):
        text = damage(rng, spec.read_bytes(), inserts)
        try:
            flow = load_file(spec, lambda p, text=text: text if p == spec else p.read_bytes())
        except SpecError as error:
            assert all(line.isprintable() for line in str(error).split("\n")), text
            outcomes.add("refused")
        else:
            if flow is not None:
                assert not compile_flow(flow).check(io.BytesIO(b"")).ok, text
                outcomes.add("compiled")
    assert outcomes == {"refused", "compiled"}


@pytest.mark.parametrize("text", NASTY, ids=range(len(NASTY)))
def test_a_specs_text_stays_text(text, tmp_path):
    def quoted(words):
        return '"' + re.sub(r'(["\\])', r"\\\1", words) + '"'

    value = "".join(filter(str.isprintable, text)).strip()
    doc, label, literal = f"## {text}\n", quoted(text), quoted(value)
    (tmp_path / "nasty.flow").write_text(
        f"""{doc}flow T version {label} {{ ruling {label} layout {{ Row 0..* }} }}
        {doc}enum Code {{
        {doc}ONE = {literal} {label} }}
        {doc}record Row {{
        {doc}CODE M T 200 in Code printed {label} ruling {label} reject {label}
        FIXED M T 200 = {literal}
        FORM O T 200 like {literal} ["'\\\\{{}}]{{0,2}}
        require FORM when CODE = {literal} ruling {label}
        }}""",
        "utf-8",
    )
    source = generate(load(tmp_path / "nasty.flow"))["nasty.py"]
    assert not any(isinstance(node, ast.Raise) for node in ast.walk(ast.parse(source)))
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    assert not any(t.type == tokenize.COMMENT and re.search("fmt:|type:", t.string) for t in tokens)
    nasty = compile_flow(*load(tmp_path / "nasty.flow"))
    schema = nasty.CODEC.schema
    assert (schema.version, schema.table.fields[0].kind.codes.label(value)) == (text, text)
    rows = [nasty.Row(code=nasty.Code.ONE, form=value + "'")] * 400
    assert nasty.loads(nasty.dumps(rows)).records == rows
    assert text in nasty.Row(code=nasty.Code.ONE).validate()[0].message


@pytest.mark.parametrize(
    ("text", "refusal"),
    [
        ("#" * (4 << 20) + "\n", "4 MiB"),
        ('flow T version "1" { layout {' + "R 1 {" * 5000 + "}" * 5002, "32 deep"),
        ("record R { A M T 1 require " + "(" * 5000 + "A" + ")" * 5000 + "}", "32 deep"),
        ("record R { A_1..999999999 M T 1 }", "end of the run"),
    ],
    ids=["size", "layout", "rule", "run"],
)
def test_a_limit_is_a_clear_refusal(text, refusal, tmp_path):
    (tmp_path / "big.flow").write_text(text)
    with pytest.raises(SpecError, match=refusal):
        load(tmp_path / "big.flow")
