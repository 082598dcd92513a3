"""The sampler. Each file that it makes is judged by the flow's own codec."""

import datetime
import io
import itertools
from collections import Counter
from random import Random

import pytest

from flowcodec_gen import SpecError, compile_flow, load
from flowcodec_gen.sampling import Row, Sampler, SamplingError, Style, to_bytes
from flowcodec_gen.sampling.sizes import Sizes
from tangled_specs import tangled_spec

TODAY = datetime.date(2026, 1, 15)
BUNDLED = {name: load(name)[0] for name in ("smu", "smr", "retropoc", "psa", "portfolio")}


@pytest.fixture
def flow_of(tmp_path):
    """A flow from its layout and the bodies of its records, each known by its own name."""

    def make(layout, more="", settings="", **records):
        text = f'flow T version "1" {{ {settings} layout {{ {layout} }} }}\n{more}\n'
        for name, body in records.items():
            text += f'record {name} {{ ID M T 1 = "{name}"\n{body} }}\n'
        (tmp_path / "t.flow").write_text(text, "utf-8")
        return load(tmp_path / "t.flow")[0]

    return make


def sampled(flow, records=None, seed=1, **request):
    """The file as read, once it has passed a strict check."""
    sample = Sampler(flow, seed, TODAY).sample(records, **request)
    options = {"name": sample.name, "as_of": TODAY, "params": request.get("params")}
    file = compile_flow(flow).loads(bytes(sample), **options)
    assert file.findings == []
    assert len(file.records) == sample.records == (sample.records if records is None else records)
    return file


def kinds(file):
    return Counter(type(record).__name__ for record in file.records)


def refusal(flow, records=None, **request):
    with pytest.raises(SamplingError) as raised:
        bytes(Sampler(flow, 1, TODAY).sample(records, **request))
    return str(raised.value)


@pytest.mark.parametrize("style", Style)
@pytest.mark.parametrize("name", BUNDLED)
def test_every_style_of_every_bundled_flow_passes_a_strict_check(name, style):
    assert len(sampled(BUNDLED[name], 300, style=style).records) == 300


def test_the_default_has_each_kind_once_and_sparse_has_the_least():
    assert kinds(sampled(BUNDLED["smu"])) == {"S01": 1, "S02": 1, "S03": 1}
    assert sampled(BUNDLED["smu"], style=Style.SPARSE).records == []


def test_styles_fill_as_they_say():
    def cells(style):
        rows = Sampler(BUNDLED["retropoc"], 1, TODAY).sample(40, style=style).rows()
        return [row.cells for row in rows if row.record.name == "R01"]

    assert all(all(row) for row in cells(Style.FULL))
    assert {sum(map(bool, row)) for row in cells(Style.SPARSE)} == {4}
    edge = cells(Style.EDGE)
    assert max(len(row[3]) for row in edge) == 14
    assert {row[7] for row in edge} == {"1960", "2027"}
    assert any('"' in text for row in edge for text in row)


def test_a_seed_gives_one_file_on_any_day_and_another_seed_another():
    def data(seed, today):
        return bytes(Sampler(BUNDLED["retropoc"], seed, today).sample(400))

    assert data(7, TODAY) == data(7, datetime.date(2031, 7, 9)) != data(8, TODAY)


def test_a_large_sample_is_the_same_each_time_and_comes_as_it_is_made():
    sample = Sampler(BUNDLED["smr"], 1, TODAY).sample(5_000_000)
    first, again = (list(itertools.islice(sample.rows(), 1500)) for _ in range(2))
    assert first == again
    assert len({row.cells[1] for row in first}) == 1500


def test_values_are_plausible():
    rows = sampled(BUNDLED["retropoc"], 1000).records
    removed = [r for r in rows if r.meter_removal_date and r.meter_installation_date]
    assert 0 < len(removed) < 200
    assert all(r.meter_installation_date < r.meter_removal_date <= TODAY for r in removed)
    assert 100 < sum(r.convertor_model is not None for r in rows) < 400
    assert {len(str(r.meter_point_reference)) for r in rows} == {10}
    assert len({r.meter_serial_number for r in rows}) == 1000
    people = sampled(BUNDLED["portfolio"], 100).records
    assert {r.surname for r in people} <= {None, "Example", "Sample", "Specimen", "Placeholder"}


@pytest.mark.parametrize(
    "body",
    [
        "A M N 9  B M N 9  require A = B  require B = 123456789",
        "A M N 1  B M N 1  C M N 1  D M N 1 in 0..3  require A < B and B < C and C < D",
        "A M N 6  B M N 6  C M N 6  require A > 500000 and A < B and B < C and C < 500004",
        "A M N 4 2 signed  B M N 3  require A > B  require B > 98",
        "A M D 8 in today + 400..*  B M D 8 in *..today + 401  require B > A",
        "A M M 12  B M M 14  C M M 6  require A = B  require C > 235958",
        'A M T 4 like "X" [0-9]{3}  B M T 9 like [A-Z] "7" [0-9]{1,7}  require A = B',
        'A M T 9 like [A-Z]{2} "-" [0-9]{4}  B M T 3  require A starts with B  expect B != "A"',
        'A M T 6  B M T 8  require B starts with "QQ9"  require B starts with A  require A != B',
        "A O T 3  B O T 3  C O T 3  require A or B  expect no A  require C when B",
        'A M N 8 digits  require A starts with "0077"',
        "A M T 900000  B M T 900000  C M N 100 99 signed",
        "A M T 3 like [é-ë]{2,3}  B M N 2 2  C M N 3 signed in -5..-2 padded",
    ],
)
@pytest.mark.parametrize("style", [Style.PLAUSIBLE, Style.EDGE])
def test_rules_that_chance_would_never_meet_are_solved(flow_of, body, style):
    assert len(sampled(flow_of("R 1..*", R=body), 12, style=style).records) == 12


def test_text_keeps_to_the_flows_characters(flow_of):
    flow = flow_of("R 1..*", settings="characters [Rx-z]", R="TOWN M T 20  NOTE M T 9")
    assert set("".join(r.town + r.note for r in sampled(flow, 20).records)) <= set("Rxyz")


def test_a_parent_is_made_to_suit_its_children(flow_of):
    flow = flow_of(
        "H 1  P 1..* { A 0..2  B 0..2 }",
        H="LATEST M D 8",
        P="KIND M T 9",
        A='require P.KIND = "FOR A"',
        B='DAY M D 8 in 20900101..*  require P.KIND = "FOR B"  require DAY <= H.LATEST',
    )
    assert kinds(sampled(flow, 120)).keys() == {"P", "A", "B"}


@pytest.mark.parametrize(
    ("rule", "records"),
    [
        ("require N = count(C)", 500),
        ("require count(C) = count(D)", 301),
        ("require count(C) <= 1  require count(D) >= 7", 90),
        ('require count(C where S = "RARE") = 2', 100),
        (
            'require N = count(C where S = "A")  require count(C where S = "B") = N  expect N > 2',
            90,
        ),
        ("require count(C) = H.EACH  require H.EACH > 0", 60),
    ],
)
def test_rules_on_counts_are_met_at_an_exact_size(flow_of, rule, records):
    layout = "H 1  P 1..* { C 0..*  D 0..* }"
    flow = flow_of(layout, H="EACH M N 2", P=f"N M N 1  {rule}", C="S M T 4", D="")
    assert len(sampled(flow, records).records) == records


def test_a_header_and_a_trailer_may_count_the_whole_file(flow_of):
    flow = flow_of(
        "H 1  P 1..* { C 1..* }  Z 1",
        H="PARENTS M N 4  require PARENTS = count(P)",
        P="",
        C="SIZE M N 2",
        Z="BIG M N 4  ALL M N 4 = count  require BIG = count(C where SIZE > 50)",
    )
    file = sampled(flow, 900)
    assert file.header.parents == kinds(file)["P"]
    assert file.trailer.big == sum(getattr(r, "size", 0) > 50 for r in file.records) > 0


@pytest.mark.parametrize(
    ("body", "values"),
    [
        ("A M N 2  require unique A", 100),
        ("A M N 1  B M T 1 like [A-E]  expect unique A, B", 50),
        ("A M N 1  B M N 1  require unique A  require unique B", 10),
        ("A M N 9  require A > 7000 and A <= 7040  require unique A", 40),
    ],
)
def test_a_unique_key_may_use_every_value_and_no_more(flow_of, body, values):
    flow = flow_of("R 1..*", R=body)
    assert len(sampled(flow, values).records) == values
    assert "must be unique" in refusal(flow, values + 1)


def test_a_key_that_follows_its_parent_is_unique_in_a_long_file(flow_of):
    flow = flow_of(
        "P 1..* { C 1..* }",
        P="ID_NUMBER M T 3  require unique ID_NUMBER",
        C="REF M T 5  S M N 1  require REF starts with P.ID_NUMBER  require unique REF, S",
    )
    assert len(sampled(flow, 600).records) == 600


def test_a_key_that_a_count_decides_is_still_unique(flow_of):
    parent = "require count(C where K < 500) = 1"
    flow = flow_of("P 1..* { C 1..* }", P=parent, C="K M N 9 key  require unique K")
    assert len(sampled(flow, 400).records) == 400


def test_a_size_is_made_exactly_if_the_layout_has_it(flow_of):
    flow = flow_of("P 0..3 { C 4..5 }", P="", C="")
    for size in range(1, 20):
        if size in (5, 6, 10, 11, 12, 15, 16, 17, 18):
            assert len(sampled(flow, size).records) == size
        else:
            assert f"exactly {size} detail" in refusal(flow, size)
    assert refusal(flow, 8).endswith("the nearest possible are 6 and 10")


def test_sums_of_sizes_agree_with_sums_of_sets():
    random = Random(1)
    for _ in range(200):
        one, other = ({random.randrange(40) for _ in range(random.randint(1, 30))} for _ in "ab")
        mine, theirs = (Sizes(sum(1 << n for n in own), 60) for own in (one, other))
        assert set(mine + theirs) == {a + b for a in one for b in other if a + b <= 60}


@pytest.mark.parametrize(
    ("layout", "records", "size", "reason"),
    [
        ("R 1..*", {"R": "A M N 2  require A > 5  expect A < 3"}, 1, "A should be less than 3"),
        ("R 1..*", {"R": "A M D 8 in today..20200101"}, 1, "no value is so today"),
        (
            "R 0..*  Z 1",
            {"R": "", "Z": "N M N 2 = count"},
            100,
            "N must equal the count of records",
        ),
        ("R 0..*", {"R": ""}, 0, "the nearest possible is 1"),
        ("R 0..*", {"R": ""}, 10**12, "at most 10,000,000 records"),
    ],
)
def test_what_cannot_be_made_is_refused_with_the_reason(flow_of, layout, records, size, reason):
    assert reason in refusal(flow_of(layout, **records), size)


def test_an_optional_record_that_can_never_be_valid_is_left_out(flow_of):
    flow = flow_of("A 0..*  B 0..*", A="N M N 1  require no N", B="")
    assert kinds(sampled(flow, 9)) == {"B": 9}


def test_no_row_of_a_table_looks_blank_or_like_headings(tmp_path):
    spec = tmp_path / "t.flow"
    spec.write_text('flow T version "1" { layout { R 0..* } } record R { A O T 1  B O T 1 }')
    assert len(sampled(load(spec)[0], 5, style=Style.SPARSE).records) == 5


def test_no_row_is_made_of_codes_that_are_its_headings(tmp_path):
    spec = tmp_path / "t.flow"
    spec.write_text(
        'flow T version "1" { layout { R 1..* } }  enum E { PEAK, NIGHT, OTHER }\n'
        "record R { PEAK M T 5 in E  NIGHT M T 5 in E }"
    )
    assert len(sampled(load(spec)[0], 50).records) == 50


def test_a_range_of_another_alphabet_is_used_whole(flow_of):
    flow = flow_of("R 1..*", R="A M T 1 like [β-ω]  require unique A")
    assert len({record.a for record in sampled(flow, 24).records}) == 24


def test_an_extreme_header_gives_way_to_the_records(flow_of):
    flow = flow_of("H 1  R 1..*", H="X M D 8", R="A M D 8  require A <= H.X  require unique A")
    assert len(sampled(flow, 50, style=Style.SPARSE).records) == 50


def test_a_long_number_that_opens_a_record_takes_all_its_digits(flow_of):
    records = sampled(flow_of("R 1..*", R="POINT M N 10  USED M N 10"), 20).records
    assert all(record.point >= 10**9 > record.used for record in records)


def test_a_name_is_cut_up_as_it_was_put_together(flow_of):
    naming = 'filename WHO NUMBER DAY ".x" { WHO M T 12  NUMBER M N 5  DAY M D 8 }'
    header = "WHO M T 20  N M N 9  require filename.WHO = WHO  require N = filename.NUMBER"
    flow = flow_of("H 1  R 1..*", naming, H=header, R="")
    for style in Style:
        assert len(sampled(flow, 2, style=style).header.who) == 12


def test_a_pin_is_kept_and_the_rest_follows():
    file = sampled(BUNDLED["psa"], 5, pins={"MP1.PROPERTY_TYPE": "3BD", "MP1.PLOT": ""})
    site, *plots = file.records
    assert site.market_sector_code == "D"
    assert {(plot.property_type, plot.plot) for plot in plots} == {("3BD", None)}
    file = sampled(BUNDLED["smu"], pins={"filename.GENERATION_NUMBER": "000042"})
    assert file.header.generation_number == 42


def test_a_pinned_key_is_in_the_first_record_only():
    rows = sampled(BUNDLED["portfolio"], 3, pins={"Row.METER_POINT_REFERENCE": "7"}).records
    assert [row.meter_point_reference == 7 for row in rows] == [True, False, False]


def test_a_pin_may_break_a_warning_only_if_that_is_allowed():
    request = {"pins": {"PS1.CSEP_ID": ""}}
    assert "CSEP_ID is expected" in refusal(BUNDLED["psa"], **request)
    sample = Sampler(BUNDLED["psa"]).sample(
        strict=False, params={"nexus_go_live": "2017-06-01"}, **request
    )
    header, site, *_ = sample.rows()
    assert (header.cells[3] < "20170601", site.cells[7]) == (True, "")


@pytest.mark.parametrize(
    ("request_", "reason"),
    [
        ({"pins": {"MP1.MPRN": "x"}}, 'MPRN cannot be "x"'),
        ({"pins": {"MP1.MPRM": "1"}}, "did you mean MPRN?"),
        ({"pins": {"MP1.MPRN": "1", "mp1.mprn": "2"}}, "MP1.MPRN is given two values"),
        ({"pins": {"PS1.DEVELOPER_CONTACT_DETAILS": "x" * 51}}, "DETAILS cannot be ***: it is"),
        ({"pins": {"MP2.MPRN": "1"}}, "did you mean MP1?"),
        ({"params": {"NEXUS_GO_LIVE": "soon"}}, "not a real date"),
        ({"occurrences": {"MP1": 0}}, "does not allow 0 MP1 records"),
    ],
)
def test_a_faulty_request_is_refused(request_, reason):
    assert reason in refusal(BUNDLED["psa"], **request_)


def test_occurrences_are_forced_under_an_optional_parent(flow_of):
    flow = flow_of("A 1..*  P 0..1 { C 0..500 }", A="", P="", C="")
    file = sampled(flow, style=Style.SPARSE, occurrences={"P.C": 500})
    assert kinds(file) == {"A": 1, "P": 1, "C": 500}


def test_rows_become_bytes_in_the_flows_dialect(flow_of):
    flow = flow_of("R 1..*", settings='quote text separator "%" closing', R="A O T 5  B O N 1")
    rows = [Row(flow.records[0], cells) for cells in (["R", "", "1"], ["R", 'a%"', ""])]
    assert to_bytes(flow, rows) == b'"R"%""%1%\n"R"%"a%"""%%\n'


def test_tangled_specs_give_a_valid_file_or_a_refusal(tmp_path):
    made = 0
    for seed in range(36):
        (tmp_path / "t.flow").write_text(tangled_spec(seed))
        try:
            (flow,) = load(tmp_path / "t.flow")
            sample = Sampler(flow, seed, TODAY).sample(style=list(Style)[seed % 4])
        except (SpecError, SamplingError):
            continue
        report = compile_flow(flow).check(io.BytesIO(bytes(sample)), as_of=TODAY)
        assert report.findings == [], seed
        made += 1
    assert made >= 24
