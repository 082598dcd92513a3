"""Black gives the same for an abridged module as for the whole."""

import black
import pytest

from flowcodec_gen import load
from flowcodec_gen.outputs.python.abridging import abridged
from flowcodec_gen.outputs.python.render import module_source
from samples import ROOT

FLOWS = load(ROOT / "specs", ROOT / "examples" / "specs")


def whole(source):
    return black.format_str(source, mode=black.Mode(line_length=100))


@pytest.mark.parametrize("flow", FLOWS, ids=lambda flow: flow.module)
def test_a_codec_comes_out_the_same(flow):
    source = module_source(flow)
    assert abridged(source, whole) == whole(source)


@pytest.mark.parametrize(
    "value",
    [
        "'one' if other is None else \"it's\"",
        "(bracketed)",
        "call(one, two,)",
        "0XAB + 1E5 + 10. + .5 + 1_000",
        "U'one' + Rb'two' + F'{three}'",
        r"'\xAB\N{dash}\''",
        "base ** 2 + cells[first+1:]",
        "lambda one: not one",
        "call(one), #note",
        f"call('{'語' * 45}')",
        "_abridged_0()",
        *(f"call({'long' * 18}{'g' * more},1,2)" for more in range(12)),
    ],
)
@pytest.mark.parametrize(
    "form",
    [
        "def f():\n    one = {0}\n    two = {0}\n    three = {0}\n",
        "items = [\n    {0},\n    {0},\n    {0},\n]\n",
        "items = [\n    {0},\n    {0},\n    last\n]\n",
        "items = [\n      {0},\n      {0},\n]\n",
        'def f():\n    r"""Prose.\n\n    one = {0}\n    two = {0}\n    """\n',
    ],
    ids=["statements", "items", "no last comma", "indented otherwise", "docstring"],
)
def test_a_run_of_awkward_lines_comes_out_the_same(form, value):
    source = form.format(value)
    assert abridged(source, whole) == whole(source)


def test_black_is_not_shown_each_line_of_a_run():
    shown = []
    lines = "".join(f"    record.field_{n} = cells[{n}] or 'none'\n" for n in range(50))
    made = abridged(f"def f():\n{lines}", lambda text: shown.append(text) or whole(text))
    assert made == f"def f():\n{lines}".replace("'", '"')
    assert "field_1" not in "".join(shown)
