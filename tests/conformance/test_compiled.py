"""The compiled engine is as safe as Python. `make test-sanitized` runs these with sanitizers."""

import gc
import io
import sys
import tracemalloc
from decimal import Decimal

import pytest

from damage import ROUNDS
from flowcodec import Codec
from flowcodec.engines import compiled
from flowcodec.engines.converter import PythonConverter
from flowcodec.engines.encoder import PythonEncoder
from flowcodec.engines.tuning import Tuning
from flowcodec.validation.keys import DictMemory
from fuzzing import KINDS, fuzz, targets

pytestmark = pytest.mark.skipif(not compiled.extension(), reason="no compiler has built the engine")

SPEC = """
flow T version "1" { layout { R 1..* } }
record R { ID M T 1 = "R"  KEY M N 9  NAME M T 20  AMOUNT M N 9 2  require unique KEY }
"""


@pytest.fixture(scope="module")
def every_target(tmp_path_factory):
    return targets(tmp_path_factory.mktemp("specs"), 4)


def file_of(count, distinct):
    lines = (f"R,{n},name {n % distinct},{n % distinct}.50\n" for n in range(count))
    return "".join(lines).encode()


def test_no_input_crashes_it(every_target):
    assert len(fuzz(every_target, 40 * ROUNDS, seed=1)) == len(KINDS)


def test_the_same_work_again_takes_no_more_memory_or_references(every_target):
    def held():
        fuzz(every_target, 600, seed=2)
        gc.collect()
        sys._clear_type_cache()  # which holds the names of attributes lately asked for
        shared = [type(target.file.records[0]) for target in every_target]
        return tracemalloc.get_traced_memory()[0], sum(map(sys.getrefcount, [None, *shared]))

    tracemalloc.start()
    try:
        _, (memory, references), _, (later_memory, later_references) = (held() for _ in range(4))
    finally:
        tracemalloc.stop()
    assert later_memory - memory < 4000
    assert abs(later_references - references) < 50


def test_it_does_the_work(codec_of, monkeypatch):
    for cls in (PythonConverter, PythonEncoder, DictMemory):
        monkeypatch.delattr(cls, "__init__")
    codec, data = Codec(codec_of(SPEC).CODEC.schema, Tuning(threshold=0)), file_of(50, 7)
    assert codec.dumps(None, codec.loads(data).records) == data


@pytest.mark.parametrize("distinct", [600, 17_000, 40_000])
def test_values_are_right_when_its_memos_overflow(distinct, codec_of):
    module, data = codec_of(SPEC), file_of(40_000, distinct)
    codec = Codec(module.CODEC.schema, Tuning())
    records = codec.loads(data).records
    expected = [(f"name {n % distinct}", Decimal(f"{n % distinct}.5")) for n in range(40_000)]
    assert [(record.name, record.amount) for record in records] == expected
    assert codec.dumps(None, records) == data
    (repeat,) = codec.check(io.BytesIO(data + b"R,12345,a,1\n")).findings
    assert repeat.message.endswith("is already on line 12346")


def test_a_conversion_may_use_the_converter_that_called_it(codec_of):
    cls, module, depth = codec_of(SPEC).R, compiled.extension(), []

    def read(text):
        if not depth:
            depth.append(text)
            converter.records(b"".join(b"%d\n" % n for n in range(99)))
            depth.pop()
        return int(text)

    cell = (cls.key, module.BY_CALL, read, 0, False, 0, 0, 0, b" ", True)
    converter = module.Converter(b",", ((cls, 0, True, 0, b"", (cell,)),), (40,))
    assert [record.key for record in converter.records(b"500\n7\n500\n")] == [500, 7, 500]


def test_a_class_that_a_program_has_changed_is_left_to_python(codec_of, monkeypatch):
    module, names = codec_of(SPEC), []
    codec = Codec(module.CODEC.schema, Tuning(threshold=0))
    monkeypatch.setattr(module.R, "name", property(None, lambda _, name: names.append(name)))
    codec.loads(file_of(3, 3))
    assert names == ["name 0", "name 1", "name 2"]


def test_a_class_that_watches_its_attributes_is_left_to_python(codec_of, monkeypatch):
    module, seen = codec_of(SPEC), []
    codec = Codec(module.CODEC.schema, Tuning(threshold=0))
    monkeypatch.setattr(
        module.R, "__setattr__", lambda *each: (seen.append(each[2]), object.__setattr__(*each))
    )
    codec.loads(file_of(3, 3))
    assert {"name 0", "name 1", "name 2"} <= set(seen)


def test_a_list_of_another_class_may_give_one_record_again_and_again(codec_of):
    module = codec_of(SPEC)

    class Rows(list):
        def __iter__(self):
            record = module.R(key=0, name="a", amount=Decimal(1))
            for record.key in (1, 2, 3):
                yield record

    assert [record.key for record in module.loads(module.dumps(Rows())).records] == [1, 2, 3]
