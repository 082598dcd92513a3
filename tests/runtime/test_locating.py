"""Which characters each field and finding has."""

from flowcodec.toolkit import Atlas


def atlas_of(module, text):
    return Atlas(module.CODEC.schema, text, text.encode(), None, {})


def marked(atlas, text):
    stretches = map(atlas.stretch_of, atlas.report.findings)
    return [text.split("\n")[line][start:end] for line, start, end in stretches]


def test_a_list_moves_the_fields_after_it_and_its_faulty_value_is_marked(codec_of):
    module = codec_of(
        'flow D version "1" { layout { R 0..* } }'
        'record R { K M T 1 = "R"  N M N 1  V M N 2 times N  reserved 1  END M D 8 }'
    )
    text = "R,3,10,x,12,,20240101\nR,1,10,,2024\n"
    atlas = atlas_of(module, text)
    assert marked(atlas, text) == ["x", "2024"]
    assert [atlas.cell_at(0, at).cell.name for at in (0, 2, 4, 9, 13)] == [*"KNVV", "END"]


def test_a_file_with_no_line_ends_has_its_records_side_by_side(codec_of):
    module = codec_of(
        'flow D version "1" { fixed 4  newline none  layout { R 0..* } }'
        'record R { K M T 1 = "R"  N M N 3 }'
    )
    text = "R001R0x2R003"
    atlas = atlas_of(module, text)
    assert marked(atlas, text) == ["0x2"]
    assert atlas.cell_at(0, 9).text == "003"


def test_a_mending_keeps_the_width_and_the_other_fields(codec_of):
    module = codec_of(
        'flow D version "1" { fixed 8  layout { R 0..* } }  enum E { AB }'
        'record R { K M T 1 = "R"  C M T 3 in E  N M N 4 }'
    )
    atlas = atlas_of(module, "Rab 0012\n")
    (finding,) = atlas.report.findings
    assert atlas.mending(finding) == [((0, 1, 4), "AB ")]
