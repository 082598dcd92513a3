"""Data files, through the protocol."""

import shutil
import subprocess
import sys

import pytest

from flowcodec_tools.lsp.publishing import LARGEST_LIVE
from samples import ROOT, clean, codec, with_value

FILES = ROOT / "examples" / "files"
SMU = "SOG02.PN000001.SMU"
BANK = """\
flow BANK version "1" {
    fixed 12
    layout { Batch 1..* { Entry 0..* } }
}
enum Way { C "Credit"  D "Debit" }
record Batch { KIND M T 2 = "BA"  NAME M T 10 }
record Entry {
    KIND    M T 2  = "EN"
    NAME    M T 4
    WAY     M T 1  in Way
    AMOUNT  M N 5
}
"""


@pytest.fixture
def project(tmp_path):
    (tmp_path / "pyproject.toml").write_text('[tool.flowcodec]\nspecs = ["bank.flow"]\n')
    (tmp_path / "bank.flow").write_text(BANK)
    return tmp_path


@pytest.mark.parametrize(
    ("flow", "name"),
    [
        ("smu", SMU),
        ("smr", "GPL02.PN000001.SMR"),
        ("psa", "ESP0000001.PSA"),
        ("retropoc", "RETROPOC.XXX.01.csv"),
        ("portfolio", "portfolio.csv"),
    ],
)
def test_the_findings_are_those_of_check(editor, flow, name):
    path = editor.open(FILES / "faulty" / name, language="cobol")
    due = [(f.code, (f.line or 1) - 1) for f in codec(flow).check(path).findings]
    assert [(each.code, each.range.start.line) for each in editor.diagnostics(path)] == due != []
    assert editor.diagnostics(editor.open(FILES / "good" / name)) == []


def test_each_finding_is_on_its_own_field(editor):
    path = editor.open(FILES / "faulty" / SMU)
    assert editor.marked(path) == ["20130229", "20130431", "1.04582E+09", "2013-02-13"]
    editor.type(path, '"ECS",20130229', '"É😀,""",20130229')
    assert editor.marked(path)[:2] == ['"É😀,"""', "20130229"]


def test_only_a_certain_change_is_a_quick_fix(editor):
    path = editor.open(FILES / "faulty" / SMU)
    mended = editor.texts[path].replace("2013-02-13", "20130213")
    assert editor.fixes(path, "‸2013-02-13") == {"Write MAM_EFD as 20130213": mended}
    assert editor.fixes(path, "‸1.04582E+09") == {}


def test_the_whole_file_can_be_repaired(editor, tmp_path):
    good = (FILES / "good" / SMU).read_text().replace("\n", "\r\n")
    path = editor.open(tmp_path / SMU, good.replace('"', "").replace(",", ";"))
    assert editor.fixes(path, "‸A00")["Repair the whole file"] == good


def test_the_encoding_of_a_saved_file_is_judged_though_the_editor_hides_it(editor, tmp_path):
    text = (FILES / "good" / SMU).read_text()
    (tmp_path / SMU).write_text(text, "utf-16")
    assert [each.code for each in editor.diagnostics(editor.open(tmp_path / SMU, text))] == [
        "utf-16"
    ]


def test_hover_names_the_field_and_its_code_and_leads_to_the_spec(editor):
    path = editor.open(FILES / "faulty" / SMU)
    said = editor.hover(path, '20110310,"‸I"')
    assert "**S01.IHD_INSTALL_STATUS**: position 8" in said
    assert "**I**: Installed" in said
    assert "What became of the in-home display." in said
    (location,) = editor.ask("definition", path, '20110310,"‸I"')
    assert location.uri.endswith("/specs/smu.flow")
    assert editor.within(ROOT / "specs" / "smu.flow", location.range) == "IHD_INSTALL_STATUS"


def test_hover_says_when_a_line_does_not_line_up(editor):
    path = editor.open(FILES / "faulty" / SMU)
    editor.type(path, '"ECS",20130229', "20130229")
    assert editor.hover(path, "‸20130229").startswith("This line's fields do not line up.")


def test_columns_are_followed_where_headings_put_them(editor, tmp_path):
    rows = [line.split(",") for line in clean("portfolio").decode().splitlines()[:1]]
    names = rows[0][::-1]
    row = ["x1" if name == "METER_POINT_REFERENCE" else "" for name in names]
    path = editor.open(tmp_path / "any.txt", f"{'|'.join(names)}\n{'|'.join(row)}\n")
    assert editor.marked(path) == ["x1"]
    assert "METER_POINT_REFERENCE" in editor.hover(path, "‸x1")


@pytest.mark.parametrize("secret", ["hush" * 9, "hush,hush", "2013-02-13"])
def test_a_sensitive_value_is_in_no_message(editor, tmp_path, secret):
    name = "PRIORITY_CONSUMER_EFFECTIVE_DATE" if secret[0] == "2" else "PASSWORD"
    text = with_value("portfolio", 2, name, "@").decode().replace("@", secret)
    path = editor.open(tmp_path / "portfolio.csv", text)
    assert editor.diagnostics(path)
    assert name in editor.hover(path, f"‸{secret}")
    assert editor.fixes(path, f"‸{secret}") == {}
    editor.send_raw(f'{{"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": "{secret}"}}')
    editor.send_raw(f"no JSON: {secret}")
    editor.ask("foldingRange", path)
    assert secret[:4] not in repr(editor.sent).replace(str(tmp_path), "")


def test_a_fixed_width_file_of_the_project_is_known(editor, project):
    text = "BAFirst     \nENZoë C00010\nENAnn X00010\nBASecond    \nENBob D00020\n"
    path = editor.open(project / "payments", text)
    assert editor.marked(path) == ["X"]
    assert "column 7" in editor.hover(path, "‸C000")
    assert "**C**: Credit" in editor.hover(path, "‸C000")
    folds = [(each.start_line, each.end_line) for each in editor.ask("foldingRange", path)]
    assert folds == [(0, 2), (3, 4)]
    spec = editor.open(project / "bank.flow")
    editor.type(spec, '"Debit"', '"Debit"  X')
    editor.save(spec)
    editor.until(lambda: not editor.shown(path))


def test_the_project_s_waivers_are_heeded(editor, tmp_path):
    waiver = '[[tool.flowcodec.waivers]]\ncode = "date-form"\nreason = "Agreed."\nignore = true\n'
    (tmp_path / "pyproject.toml").write_text(waiver)
    path = editor.open(tmp_path / SMU, (FILES / "faulty" / SMU).read_text())
    assert editor.marked(path) == ["20130229", "20130431", "1.04582E+09"]


def test_a_file_that_two_versions_fit_is_not_passed_in_silence(editor, project):
    (project / "pyproject.toml").write_text('[tool.flowcodec]\nspecs = ["."]\n')
    (project / "bank_v2.flow").write_text(BANK.replace('"1"', '"2"').replace("WAY", "ROUTE"))
    (told,) = editor.diagnostics(editor.open(project / "payments", "BAFirst     \nENAnn C00010\n"))
    assert told.message.startswith("not checked: ")
    assert "bank_v2" in told.message


def test_a_project_whose_specs_cannot_be_used_says_so(editor, project):
    (project / "bank.flow").write_text(BANK.replace("in Way", "in Wya"))
    editor.open(project / "payments", "BAFirst     \n")
    assert "are not checked" in editor.until(lambda: editor.client.messages)[0].message


@pytest.mark.parametrize(
    "name", ["README.md", "docs/procedures.md", "generated/gasflows/portfolio.py"]
)
def test_a_text_that_is_no_data_is_left_alone(editor, name):
    path = editor.open(ROOT / name)
    assert editor.ask("foldingRange", path) is None
    assert editor.shown(path) == []


def test_a_large_file_is_said_to_be_so_once_and_checked_on_saving(editor, tmp_path):
    shutil.copy(FILES / "faulty" / SMU, path := tmp_path / SMU)
    editor.open(path, path.read_text().replace('"Z99"', " " * LARGEST_LIVE + '\n"Z99"'))
    before = editor.diagnostics(path)
    editor.type(path, "20130229", "20130228")
    editor.type(path, "20130431", "20130430")
    assert editor.ask("hover", path, "‸20130228") is None
    assert editor.shown(path) == before
    editor.save(path)
    assert len(editor.diagnostics(path)) == len(before) - 2
    (said,) = editor.client.messages
    assert "checked when it is saved" in said.message


def test_without_the_extra_the_command_says_what_to_install():
    program = "import sys; sys.modules['lsprotocol'] = None; import flowcodec_tools.__main__"
    done = subprocess.run([sys.executable, "-c", program, "lsp"], capture_output=True, text=True)
    assert done.returncode == 2
    assert 'pip install "flowcodec[lsp]"' in done.stderr


@pytest.mark.parametrize("name", [SMU, "today.txt"])
def test_a_slip_in_the_header_does_not_make_a_file_look_clean(editor, tmp_path, name):
    path = editor.open(tmp_path / name, (FILES / "faulty" / SMU).read_text())
    assert editor.diagnostics(path)
    editor.type(path, '"A00"', '"A0"')
    assert editor.diagnostics(path)


def test_a_file_with_a_flow_s_name_is_checked_whatever_it_starts_with(editor, tmp_path):
    path = editor.open(tmp_path / SMU, clean("smu").decode().replace('"SMU"', '"SM"'))
    assert editor.marked(path) == ['"SM"']


def test_nothing_is_checked_while_the_project_cannot_be_read(editor, tmp_path):
    (tmp_path / "pyproject.toml").write_text('[tool.flowcodec]\nspecs = ["smu.flow"]\n[tool.black')
    path = editor.open(tmp_path / SMU, (FILES / "faulty" / SMU).read_text())
    editor.until(lambda: any("not valid TOML" in each.message for each in editor.client.messages))
    assert not editor.shown(path)


def test_no_repair_garbles_accents_that_were_saved_in_another_encoding(editor, project):
    (project / "bank.flow").write_text(
        'flow BANK version "1" { encoding "latin-1"  layout { H 1  P 0..* } }\n'
        'record H { KIND M T 2 = "HH"  OF M T 3 = "LAT" }\n'
        'record P { KIND M T 2 = "PP"  NAME M T 9  DAY M D 8 }\n'
    )
    (path := project / "people").write_bytes("HH,LAT\nPP,José,2024-01-01\n".encode())
    assert set(editor.fixes(editor.open(path), "20‸24").values()) == {"HH,LAT\nPP,José,20240101\n"}


def test_a_large_paste_is_checked_once(editor, tmp_path):
    path = editor.open(tmp_path / "pasted", "x")
    header, line, *_ = clean("smu").decode().splitlines(keepends=True)
    editor.type(path, "x", header + line * (LARGEST_LIVE // len(line) + 1))
    assert "cut-off" in [each.code for each in editor.diagnostics(path)]
