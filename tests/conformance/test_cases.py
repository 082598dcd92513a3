"""The model-labelled cases in cases/, which every engine must pass."""

import json

import pytest

from flowcodec import Codec, FlowError
from flowcodec.engines.engine import ENGINES
from flowcodec.engines.tuning import Tuning
from samples import EXPECTED, FLOWS, case_path, clean, codec

every_case = pytest.mark.parametrize("case", EXPECTED)


@pytest.fixture(params=ENGINES)
def tuned(request):
    """Gives a flow's codec, with one engine at work however small the file."""
    return lambda flow: Codec(codec(flow).CODEC.schema, Tuning(request.param, threshold=0))


@every_case
def test_a_case_gives_its_result(case, tuned):
    expected = EXPECTED[case]
    report = tuned(expected["flow"]).check(case_path(case))
    assert next((s for s, count in report.counts.items() if count), None) == expected["worst"]
    errors = [(f.line, f.field) for f in report.findings if f.severity == "error"]
    assert len(errors) == len(expected["errors"])
    for (line, field), (due_line, due_field) in zip(errors, expected["errors"], strict=True):
        assert due_line in (None, line)
        assert due_field in (None, field)


@every_case
def test_reading_raises_for_errors_alone(case, tuned):
    expected, own = EXPECTED[case], tuned(EXPECTED[case]["flow"])
    if expected["worst"] == "error":
        with pytest.raises(FlowError) as raised:
            own.read(case_path(case))
        assert raised.value.findings == own.check(case_path(case)).findings
    else:
        twin = codec(expected["flow"]).read(case_path(expected["same_as"] or case))
        assert list(own.iter_records(case_path(case))) == twin.records


@every_case
def test_the_command_detects_the_flow_and_agrees(case, cli):
    expected = EXPECTED[case]
    result = cli("check", case_path(case), "--format", "json")
    (file,) = json.loads(result.out)["files"]
    assert file["flow"] == expected["flow"]
    assert file["ok"] == (expected["worst"] in (None, "warning"))
    assert result.code == (0 if file["ok"] else 1)


@pytest.mark.parametrize("case", [case for case in EXPECTED if EXPECTED[case]["never_shown"]])
def test_sensitive_text_is_never_shown(case, cli, tmp_path):
    path, module = case_path(case), codec(EXPECTED[case]["flow"])
    shown = [repr(module.check(path)), repr(list(module.scan(path)))]
    for arguments in (
        ["check"],
        ["check", "--format=json"],
        ["show"],
        ["repair", "--out", tmp_path],
    ):
        shown += cli(*arguments, path)[1:]
    for secret in EXPECTED[case]["never_shown"]:
        assert secret not in "".join(shown)


@pytest.mark.parametrize("flow", FLOWS)
def test_a_clean_file_is_written_back_byte_for_byte(flow, tuned):
    file = tuned(flow).loads(clean(flow))
    assert tuned(flow).dumps(file.header, file.records) == clean(flow)
