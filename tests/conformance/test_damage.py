"""Whatever befalls a file, every way of reading it gives the same account."""

import io
import random
from collections import Counter

import pytest

from damage import ROUNDS, Trickle, account, damage, resaved
from flowcodec import Codec, FlowError
from flowcodec.engines.tuning import Tuning
from samples import FLOWS, clean, codec, dumps

every_flow = pytest.mark.parametrize("flow", FLOWS)


def damaged_files(flow):
    rng = random.Random(flow)
    file = codec(flow).loads(clean(flow))
    file.records += file.records[flow == "psa" :] * 2
    for number, record in enumerate(file.records):
        for field in record._type.values:
            if field.key and field.kind.python is int:
                setattr(record, field.attribute, 7_000_000 + number)
    data = dumps(codec(flow), file)
    return (damage(rng, resaved(rng, data)) for _ in range(ROUNDS))


@every_flow
def test_check_read_and_iter_records_agree_with_scan(flow):
    module, verdicts = codec(flow), Counter()
    details = {kind.name for kind in module.CODEC.schema.details}
    for data in damaged_files(flow):
        lines = list(module.scan(io.BytesIO(data)))
        findings = [finding for line in lines for finding in line.findings]
        report = module.check(io.BytesIO(data))
        assert Counter(f for f in report.findings if f.code != "repeated-key") == Counter(findings)
        faulty = any(finding.severity == "error" for finding in findings)
        verdicts[faulty] += 1
        if faulty:
            with pytest.raises(FlowError):
                module.loads(data)
            with pytest.raises(FlowError):
                list(module.iter_records(io.BytesIO(data)))
        else:
            records = [line.record for line in lines if line.kind in details]
            assert module.loads(data).records == records
            assert list(module.iter_records(io.BytesIO(data))) == records
            assert report.records == len(records)
    assert verdicts[True] and verdicts[False]


@every_flow
def test_results_depend_on_neither_engine_nor_blocks_nor_short_reads(flow):
    schema, rng = codec(flow).CODEC.schema, random.Random(0)
    for data in damaged_files(flow):
        expected = account(Codec(schema, Tuning("off")), lambda: io.BytesIO(data))  # noqa: B023
        for engine in ("compiled", "re"):
            tuned = Codec(schema, Tuning(engine, rng.choice([1, 7, 100, 999, 9999]), threshold=0))
            assert account(tuned, lambda: Trickle(rng, data)) == expected, data  # noqa: B023


@every_flow
def test_whatever_repair_writes_passes_check_with_the_same_records(flow, cli, tmp_path):
    module, source, target, repaired = codec(flow), tmp_path / "in", tmp_path / "out", 0
    for data in damaged_files(flow):
        source.write_bytes(data)
        target.unlink(missing_ok=True)
        result = cli("repair", source, "--out", target, "--flow", flow)
        if module.check(source).counts["error"]:
            assert (result.code, target.exists()) == (1, False), data
        else:
            repaired += 1
            assert module.check(target).ok, data
            assert module.read(target) == module.read(source)
    assert repaired
