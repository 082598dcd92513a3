import shutil

import pytest

from gasflows import portfolio
from samples import CASES, ROOT, case_path, clean, clean_path
from smart_metering import S01, changed, flow_file

FAULTY = ROOT / "examples/files/faulty/SOG02.PN000001.SMU"
QUIET = ["--disable-background-networking", "--disable-component-update", "--no-pings"]


@pytest.fixture
def report(cli, tmp_path):
    """Checks with --html, demands the verdict of a plain check, and gives the page."""

    def check(*arguments, stdin=b""):
        path = tmp_path / "report.html"
        result = cli("check", *arguments, "--html", path, "--force", stdin=stdin)
        assert result == cli("check", *arguments, stdin=stdin)
        return path.read_text("utf-8")

    return check


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def opened(browser, report, tmp_path):
    """Opens a report. It must ask for nothing but itself, and trouble no console."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 800})
    page, noise, url = context.new_page(), [], (tmp_path / "report.html").as_uri()
    page.on("request", lambda request: request.url == url or noise.append(request.url))
    for event in ("console", "pageerror"):
        page.on(event, lambda what: noise.append(str(what)))

    def open_report(*arguments, **options):
        report(*arguments, **options)
        page.goto(url)
        return page

    yield open_report
    context.close()
    assert noise == []


def portfolio_with(*changes):
    """A row for each mapping of field names to texts."""
    names = [field.name for field in portfolio.CODEC.schema.table.fields]
    rows = [{"METER_POINT_REFERENCE": str(n), **each} for n, each in enumerate(changes, 7400)]
    lines = [names, *([row.get(name, "") for name in names] for row in rows)]
    return "".join(",".join(line) + "\n" for line in lines).encode()


def lines_shown(page):
    return page.locator("tbody .line:visible").all_inner_texts()


def test_every_case_gets_the_verdict_of_check(report):
    assert "<title>Failed: " in report(CASES, "--format=json", "--as-of=2020-01-01")


@pytest.mark.parametrize(
    ("arguments", "title"),
    [
        ([clean_path("psa")], "Passed: ESP0000001.PSA"),
        ([case_path("smu-blank-lines")], "Passed: SOG02"),
        ([case_path("smu-blank-lines"), "--strict"], "Failed: SOG02"),
        ([FAULTY, "--max-findings=0"], "Failed: SOG02"),
        ([clean_path("psa"), "absent"], "Not checked: 2 files"),
        (["-"], "Passed: standard input"),
    ],
)
def test_the_verdict_leads(report, arguments, title):
    assert f"<title>{title}" in report(*arguments, stdin=clean("smu"))


def test_sensitive_and_shifted_values_are_not_in_the_page(report):
    data = portfolio_with(
        {"SURNAME": "Secret1", "METER_POINT_STATUS": "??", "SHIPPER_SHORT_CODE": "QQQ"},
        {"PASSWORD": "Secret2" * 9},
        {"SURNAME": "Secret3, Secret4", "IGT_PROJECT_REFERENCE": "Secret5"},
        {
            "PRODUCTION_DATE": "Secret6",
            "METER_POINT_STATUS": "??",
            "GT_REFERENCE_NUMBER": "Secret7",
        },
    )
    page = report("-", stdin=b"Secret8\n" + data)
    assert "Secret" not in page
    assert ">QQQ<" in page


def test_a_huge_file_makes_a_small_page_with_its_rare_fault_in_it(report):
    rows = [{"METER_POINT_STATUS": "li"}] * 6000 + [{"METER_POINT_STATUS_DATE": "2015-02-03"}]
    rows += [{}] * 2000 + [{"METER_POINT_REFERENCE": "7400", "SHIPPER_SHORT_CODE": "QQQ"}]
    page = report("-", stdin=portfolio_with(*rows))
    assert len(page) < 600_000
    assert "6,000 findings" in page and ">2015-02-03</mark>" in page
    assert ">7400</mark>" in page and ">QQQ<" in page


def test_many_files_share_the_room(report, tmp_path):
    for number in range(20):
        flow_file(tmp_path / "in", "SMU", [changed(S01, at3="x")] * 300, number)
    page = report(tmp_path / "in")
    assert len(page) < 700_000 and page.count("<table>") == 20


def test_a_finding_on_a_group_shows_its_parent(report):
    data = clean("psa").replace(b'"Mill Meadow",2,', b'"Mill Meadow",77,')
    assert '<mark class="warning">77</mark>' in report("-", stdin=data)


def test_a_page_replaces_no_input_and_nothing_else_without_force(cli, tmp_path):
    source, other = flow_file(tmp_path / "in", "SMU", [S01]), tmp_path / "other.html"
    other.write_text("kept")
    before = source.read_bytes()
    assert "--force" in cli("check", source, "--html", other).err
    assert "is an input" in cli("check", tmp_path / "in", "--html", source, "--force").err
    assert (other.read_text(), source.read_bytes()) == ("kept", before)


def test_the_bad_cell_is_marked_under_its_name_with_the_rule_beside_it(opened):
    group = opened(FAULTY).locator(".group").first
    mark, heading = group.locator("mark").first, group.locator("th", has_text="MAM_EFD")
    assert mark.inner_text() == "20130229"
    assert 0 <= mark.bounding_box()["x"] - heading.bounding_box()["x"] < 20
    assert "YYYYMMDD" in group.locator("td.finding").first.inner_text()


def test_it_works_by_keyboard(opened):
    page = opened(FAULTY)
    assert lines_shown(page) == ["2", "4", "5", "6"]
    page.keyboard.type("/mam_efd 0431")
    assert lines_shown(page) == ["4"]
    assert page.locator("#status").inner_text().startswith("1 of the 4")
    page.keyboard.type("zzz")
    assert page.locator("#nothing").is_visible()
    for key in ("Escape", "Tab", "Space"):  # clear the text; leave out errors
        page.keyboard.press(key)
    assert lines_shown(page) == ["6"]
    for key in ("Space", "Tab", "Tab", "Enter"):  # collapse all
        page.keyboard.press(key)
    assert lines_shown(page) == []
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    assert lines_shown(page) == ["2", "4"]


def test_a_wide_record_keeps_its_bad_cell_in_sight_and_fits_on_paper(opened):
    page = opened("-", stdin=portfolio_with(*[{"CORRECTOR_CORRECTION_FACTOR": "x"}] * 40))
    headings = page.locator("thead th:visible")
    assert "METER_POINT_REFERENCE" in headings.all_inner_texts() and headings.count() < 12
    page.get_by_label("All 134 fields").check()
    assert headings.count() == 136
    left, mark, right = (
        page.locator(each).first.bounding_box()["x"] for each in (".line", "mark", ".finding")
    )
    assert left < mark < right < 1280
    page.set_viewport_size({"width": 1030, "height": 700})  # A4 on its side, less the margins
    page.emulate_media(media="print")
    assert not page.locator("#search").is_visible()
    table, grid = (page.locator(each).bounding_box() for each in (".grid table", ".grid"))
    assert table["width"] <= 1030 and table["height"] <= grid["height"]


def test_values_and_names_stay_text(opened, tmp_path):
    markup = "</td><script>document.title=1</script><b id=x>"
    source = flow_file(tmp_path, "SMU", [changed(S01, at2=f'"{markup}\u202e\x1b"')])
    page = opened(source.rename(tmp_path / '"><i id=x>.SMU'))
    assert page.locator("mark").inner_text() == f"{markup}\\u202e\\x1b"
    assert page.title() == 'Failed: "><i id=x>.SMU'
    assert page.locator("#x").count() == 0
