"""Specs that release 0.1.0 accepted, which later keywords and named types must not spoil."""

import pytest

from flowcodec_gen.language.formatting import format_spec

FLOW = 'enum C { x }  flow R version "1" { layout { Row 1..* } }'


def names(codec_of, body):
    schema = codec_of(f"{FLOW}  type Money N 5 2  record Row {{ {body} }}").CODEC.schema
    return [field.name for field in schema.details[0].fields]


@pytest.mark.parametrize("ending", ["in C", "require C", "require X when C", "require X or C"])
@pytest.mark.parametrize(
    ("field", "last"),
    [
        ("NOTE O T 3", "NOTE"),
        ("NOTE_1..2 O T 3", "NOTE_2"),
        ("NOTE  # why\n O T 3", "NOTE"),
        ("NOTE O Money", "NOTE"),
    ],
)
def test_a_name_like_an_opt_may_have_a_field_after_it(codec_of, ending, field, last):
    found = names(codec_of, f"C O T 3  X O T 3  {ending}  {field}")
    assert (found[:2], found[-1]) == (["C", "X"], last)


@pytest.mark.parametrize("gap", ["\n", "  # M is for mandatory\n"])
@pytest.mark.parametrize(
    "word", ["type", "none", "at", "times", "shared", "reserved", "plus", "sign", "fill", "left"]
)
def test_a_field_named_by_a_later_keyword_may_have_its_opt_below(codec_of, word, gap):
    assert names(codec_of, f"A M T 3\n{word}{gap} M N 3") == ["A", word]


def test_a_field_named_by_a_keyword_may_still_have_a_type(codec_of):
    assert names(codec_of, "A M T 3  key M Money  C O T 3  in O Money") == ["A", "key", "C", "in"]


def test_codes_may_look_like_a_field(codec_of):
    spec = f'{FLOW} enum E {{ X also "y"  b  M  Other }} record Row {{ A M T 5 in E }}'
    for text in (spec, format_spec(spec, "demo.flow")):
        assert [str(code) for code in codec_of(text).E] == ["X", "b", "M", "Other"]


def test_a_parameter_may_look_like_a_field(codec_of):
    codec = codec_of("""
        flow R version "1" {
            numbering H.N consecutive from 1  parameter M N 3  layout { H 1 D 1..* }
        }
        record H { K M T 1 = "h"  N M N 3 }
        record D { K M T 1 = "d"  X O N 5  require X > M }
    """)
    assert [parameter.name for parameter in codec.CODEC.schema.parameters] == ["M"]
