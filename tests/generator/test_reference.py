"""Reference pages, and `explain`."""

import html
import re

import pytest
from markdown_it import MarkdownIt

from flowcodec_gen import load
from flowcodec_gen.outputs.reference import reference_pages
from samples import ROOT

EXAMPLES = ROOT / "examples" / "specs"
FLOWS = load(ROOT / "specs", EXAMPLES / "site_transfer.flow")


def rendered(page):
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(page)


def seen(page):
    """What a reader of the page sees."""
    return html.unescape(re.sub("<[^>]*>", "", rendered(page)))


def words(result):
    assert (result.code, result.err) == (0, "")
    return " ".join(result.out.split())


@pytest.mark.parametrize("flow", FLOWS, ids=lambda flow: flow.module)
def test_a_page_has_every_field_code_and_ruling_and_no_broken_link(flow):
    (page,) = reference_pages([flow]).values()
    text = seen(page)
    wanted = [
        said for f in flow.fields for said in (f.name, f.printed, f.ruling, f.rejection or "")
    ]
    wanted += [said for e in flow.enums for m in e.members for said in (m.code, m.label)]
    wanted += [*flow.rulings, *(rule.ruling for r in flow.records for rule in r.rules)]
    assert [said for said in wanted if said not in text] == []
    headings = {line[3:].lower().replace(" ", "-") for line in re.findall("(?m)^## .*", page)}
    assert set(re.findall(r"\]\(#(.*?)\)", page)) <= headings


def test_a_page_draws_the_layout_and_words_the_rest():
    page = reference_pages(load("psa"))["psa.md"]
    assert (
        "├── A00      1            The header.\n"
        "├── PS1      1            The development.\n"
        "│   └── MP1  1 to 20,000  One plot and its meter point.\n"
        "└── Z99      1            The trailer.\n"
    ) in page
    assert '| PROPERTY_TYPE must be "COM" when PS1.MARKET_SECTOR_CODE is "I" | error |' in page
    assert "| MPRN should be unique in a file | warning |" in page
    assert "`<STEM>.PSA`" in page
    assert "rises by one with each file; there is a sequence for each PS1.IGT_SHORT_CODE" in page


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script> &amp; <!-- x",
        "a | b \\| c `d` ```",
        "# [link](http://example.org) ![i](x) *b* __c__ ~~d~~",
        "1. item",
        "- item",
        "{{ flow }} {% raw %}",
    ],
)
def test_a_specs_text_stays_text(tmp_path, text):
    def page(said):
        string = '"' + said.replace("\\", "\\\\") + '"'
        (tmp_path / "t.flow").write_text(
            f"## {said}\nflow T version {string} {{ ruling {string} layout {{ R 1..* }} }}\n"
            f"## {said}\nenum E {{ X = {string} {string} }}\n"
            f"## {said}\nrecord R {{\n## {said}\nA O T 80 in E reject {string} ruling {string}\n"
            f"require A = {string} ruling {string} }}"
        )
        return reference_pages(load(tmp_path / "t.flow"))["t.md"]

    def tags(page):
        return re.findall("<[^>]*>", rendered(page))

    assert tags(page(text)) == tags(page("Plain"))
    assert seen(page(text)) == seen(page("Plain")).replace("Plain", text)


def test_the_checked_in_pages_are_current(cli):
    assert cli("docs", ROOT / "specs", "--out", ROOT / "docs" / "formats", "--check").code == 0


def test_docs_keeps_its_own_pages_current_and_touches_no_other(cli, tmp_path):
    (tmp_path / "notes.md").write_text("Mine")
    assert cli("docs", "smu", "--out", tmp_path, "--check").code == 1
    assert not (tmp_path / "smu.md").exists()
    assert cli("docs", "smu", "smr", "--out", tmp_path).code == 0
    said = cli("docs", "smu", "--out", tmp_path).out
    assert said == f"wrote {tmp_path / 'flow-index.md'}\nremoved {tmp_path / 'smr.md'}\n"
    assert {path.name for path in tmp_path.iterdir()} == {"flow-index.md", "notes.md", "smu.md"}
    (tmp_path / "psa.md").write_text("Mine")
    assert cli("docs", "psa", "--out", tmp_path).code == 2
    assert (tmp_path / "psa.md").read_text() == "Mine"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("", ["psa PSA 1.5", "smu SMU 1.0"]),
        ("SMU", ["├── in any order:", "File name <SENDER>02.", "footnote stars"]),
        ("psa.mp1", ["2 MPRN M N 10", "error at least one of PLOT", "1 to 20,000 under each PS1"]),
        ("psa.PS1.meter_mechanism", ["The document prints SMETS.", "NS SMETS non-compliant"]),
        ("psa.market_sector_code", ['in MP1, PROPERTY_TYPE must be "COM"']),
        ("psa.mp1.status", ['the count of MP1 where STATUS is not "Deleted"']),
        ("smu.mam_efd", ["smu.S01.MAM_EFD smu.S02.MAM_EFD When", "Rejection SMR00008"]),
        ("smr00008", ["Means MAM_EFD is malformed", "Rejects a fault in MAM_EFD"]),
        ("portfolio.charging_methodology", ["portfolio.Row.CHARGING_METHODODOLOGY"]),
        ("retropoc.MeterMechanism", ["Any other value is kept", "TH Thrift"]),
        ("retropoc.A00", ["SECOND_DATE O D 8 a date, as YYYYMMDD; ignored with a warning"]),
        ("smu.filename.usage", ["The default is P."]),
        ("nexus_go_live", ["CSEP_ID is required when"]),
        ("lost-zero", ["Severity deviation"]),
        (f"{EXAMPLES / 'nem13.flow'}.250.quantity", ["M N 15 3", "quantity: Decimal"]),
        (
            f"{EXAMPLES / 'nacha.flow'}.dfi",
            ["without its check digit", "Sizes N 8", "Entry.RECEIVING_DFI M N 8"],
        ),
        (f"{EXAMPLES / 'nacha.flow'}.entry.amount", ["Type Dollars"]),
    ],
)
def test_explain_finds_a_thing_by_any_of_its_names(cli, name, expected):
    said = words(cli("explain", name))
    assert [part for part in expected if part not in said] == []


def test_explain_tells_two_versions_apart_by_their_modules(cli, tmp_path):
    for module, length in (("demo", 4), ("demo_v2", 5)):
        (tmp_path / f"{module}.flow").write_text(
            f'flow DEMO version "{length}" {{ layout {{ R 1..* }} }}\n'
            f'enum E {{ X = "1.5" "Red \x1b[31m" }} record R {{ A M T {length} in E }}'
        )
    assert words(cli("explain", "demo.a", "--spec", tmp_path)).count("M T") == 1
    assert "M T 5" in words(cli("explain", "demo_v2.a", "--spec", tmp_path))
    assert "Red \\x1b[31m" in words(cli("explain", "a.1.5", "--spec", tmp_path))


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("smuu.S01", "no flow, record, field or code smuu; did you mean smu?"),
        ("smu.s01.mpn", "smu.s01 has no mpn; did you mean MPRN?"),
        ("smu.S03.MAM_ID", "smu.S03 has no MAM_ID; it has RECORD_IDENTIFIER, MPRN"),
        ("qqqqq", "the flows are portfolio, psa, retropoc, smr and smu"),
        ("smu..", 'smu has no ""'),
        ("absent.flow", "No such spec file"),
    ],
)
def test_explain_suggests_what_was_meant(cli, name, reason):
    result = cli("explain", name)
    assert (result.code, result.out, reason in result.err) == (2, "", True)


def test_every_doc_comment_reaches_the_page_and_the_explanation(cli, tmp_path):
    (spec := tmp_path / "t.flow").write_text(
        'flow T version "1" {\n## For the mainframe.\nquote text\n'
        "layout {\n## One for each visit.\nR 1..* } }\n"
        "record R { A M T 1\n## Two would clash.\nrequire unique A }"
    )
    page = reference_pages(load(spec))["t.md"]
    assert "| A must be unique in a file | error | Two would clash. |" in page
    assert "| Note on quote | For the mainframe. |\n| Note on R | One for each visit. |" in page
    assert "unique in a file Two would clash." in words(cli("explain", "T.R", "--spec", spec))
    assert "Note on R One for each visit." in words(cli("explain", "T", "--spec", spec))
