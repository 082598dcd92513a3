"""The index that `docs` writes."""

import re

import pytest
from markdown_it import MarkdownIt

INDEX = "flow-index.md"
COMMON = """
enum Fuel { G "Gas"  E "Electricity" }
enum Rare { X  Y }
record Head { ID M T 1 = "H"  FUEL M T 1 in Fuel }
record Unused { ID M T 1 = "U" }
"""


def spec(name, include="common.flow", fields="", doc=""):
    return f"""include "{include}"
    ## {doc}
    flow {name} version "1" {{ layout {{ Head 1  Item 0..* }} }}
    record Item {{ ID M T 1 = "I"  {fields} }}
    """


@pytest.fixture
def index_of(cli, tmp_path):
    def write(**specs):
        for name, text in ({"common": COMMON} | specs).items():
            (tmp_path / f"{name}.flow").write_text(text, "utf-8")
        assert cli("docs", tmp_path, "--out", tmp_path / "pages").code == 0
        return (tmp_path / "pages" / INDEX).read_text("utf-8")

    return write


def rows(page):
    """Of every table, as a reader sees them."""
    html = MarkdownIt("commonmark").enable("table").render(page)
    cells = (re.findall("<td>(.*)</td>", row) for row in html.split("<tr>"))
    return [[re.sub("<[^>]*>", "", cell) for cell in row] for row in cells if row]


@pytest.mark.parametrize("include", ["include", "shared include"])
def test_it_lists_each_flow_and_the_uses_of_what_several_use(index_of, include):
    bills = spec("BILLS", fields="SPARE O T 1 in Fuel  ODD O T 1 in Rare", doc="What is owed.")
    page = index_of(
        reads=spec("READS").replace("include", include), bills=bills.replace("include", include)
    )
    assert rows(page) == [
        ["bills", "BILLS", "1", "What is owed."],
        ["reads", "READS", "1", ""],
        ["Head", "common.flow", "bills", "Comes once, first."],
        ["Head", "common.flow", "reads", "Comes once, first."],
        ["Fuel", "common.flow", "bills", "Head.FUEL, Item.SPARE"],
        ["Fuel", "common.flow", "reads", "Head.FUEL"],
    ]


def test_namesakes_in_different_files_are_not_shared(index_of):
    page = index_of(other=COMMON, bills=spec("BILLS"), reads=spec("READS", "other.flow"))
    assert [row[0] for row in rows(page)] == ["bills", "reads"]
    assert "Shared" not in page


def test_flows_named_like_the_index_keep_their_pages_and_every_link_leads_on(index_of, tmp_path):
    page = index_of(index=spec("INDEX"), **{"flow-index": spec("OTHER")})
    links = re.findall(r"\]\((.*?)(?:#(.*?))?\)", page)
    assert {name for name, _ in links} == {"index.md", "flow_index.md"}
    for name, anchor in links:
        lines = (tmp_path / "pages" / name).read_text("utf-8").lower().splitlines()
        assert lines[1] == ("# index 1" if name == "index.md" else "# other 1")
        assert not anchor or f"##-{anchor}" in [line.replace(" ", "-") for line in lines]


def test_the_text_of_a_spec_stays_text(index_of):
    doc = "A | [link](x) *b*"
    assert rows(index_of(bills=spec("BILLS", doc=doc))) == [["bills", "BILLS", "1", doc]]
