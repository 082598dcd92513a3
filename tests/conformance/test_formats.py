"""The five specs, against the examples and figures of their documents, and their rulings."""

import datetime
from decimal import Decimal

import pytest

from gasflows import portfolio, psa, retropoc, smr, smu
from samples import case_path, check, clean, codec, found, with_value

day = datetime.date


def test_the_smart_metering_examples_read_as_typed_values():
    assert smu.A00.from_line('"A00","SOG","SMU",20130208,111507,000001') == smu.A00(
        originator_id="SOG",
        creation_date=day(2013, 2, 8),
        creation_time=datetime.time(11, 15, 7),
        generation_number=1,
    )
    s01 = smu.S01.from_line('"S01",1045820366,"ECS",20130213,"S1","DCC",20110310,"I"')
    assert (s01.mprn, s01.mam_id, s01.mam_efd) == (1045820366, "ECS", day(2013, 2, 13))
    assert s01.meter_mech_code is smu.MeterMechanism.SMETS1
    assert s01.ihd_install_status is smu.IhdInstallStatus.INSTALLED
    s02 = smu.S02.from_line(
        '"S02",1045820366,"ESS",20110310,"S1","DCC",20110310,"A",20110310,"I",20110310'
    )
    assert s02.dcc_service_flag is smu.DccServiceFlag.ACTIVE
    assert s02.first_smets_meter_installation_date == day(2011, 3, 10)
    assert smu.S03.from_line('"S03",1045820366,"A",20160310').dcc_service_flag_efd == day(
        2016, 3, 10
    )
    assert smu.Z99.from_line('"Z99",263').record_count == 263
    assert smr.R04.from_line('"R04",1045820366,"ACCPT",""').rejection_code is None
    assert smr.R04.from_line('"R04",1045820366,"REJCT","SMU00001"').rejection_code == "SMU00001"


def test_the_retropoc_sample_reads_as_typed_values():
    file = retropoc.read(case_path("retropoc-printed-sample"))
    row = file.records[0]
    assert file.header.data_cut_date == day(2019, 10, 1)
    assert (row.meter_point_reference, row.meter_manufactured_year) == (10000001, 2001)
    assert (row.correction_factor, row.measuring_capacity) == (Decimal("1.02264"), Decimal(236))
    assert row.meter_type is retropoc.MeterType.ROTARY
    assert (row.meter_read_index, row.convertor_uncorr_index) == ("03452", "0897754")
    assert (row.collar_status, row.read_date, row.read_type) == (None, day(2019, 9, 23), "A")


def test_records_have_the_printed_widths_and_totals():
    records = psa.CODEC.schema.records.values()
    assert [len(kind.fields) for kind in records] == [6, 28, 20, 2]
    assert [sum(f.kind.length for f in kind.fields) for kind in records] == [29, 663, 457, 13]
    assert len(retropoc.CODEC.schema.records["R01"].fields) == 46
    assert len(portfolio.CODEC.schema.table.fields) == 134


@pytest.mark.parametrize(
    ("flow", "line", "name", "text", "severity"),
    [
        ("smu", 1, "CREATION_TIME", "91507", None),
        ("smu", 1, "CREATION_TIME", "1507", "warning"),
        ("smu", 1, "GENERATION_NUMBER", "1", "deviation"),
        ("smu", 2, "MAM_ID", '"A,B"', "error"),
        ("smu", 2, "METER_MECH_CODE", '"ZZ"', "warning"),
        ("smu", 2, "IHD_INSTALL_STATUS", '""', None),
        ("smu", 2, "MPRN", "7", None),
        ("smr", 2, "REJECTION_CODE", '"SMR00001"', "warning"),
        ("smr", 3, "REJECTION_CODE", '"SMR1"', "error"),
        ("retropoc", 2, "METER_MANUFACTURED_YEAR", "1959", "error"),
        ("retropoc", 2, "METER_MANUFACTURED_YEAR", "2021", None),
        ("retropoc", 2, "METER_MANUFACTURED_YEAR", "2022", "error"),
        ("retropoc", 2, "CORRECTION_FACTOR", "0", "error"),
        ("retropoc", 2, "METER_PULSE_VALUE", "00.01", None),
        ("retropoc", 2, "METER_PULSE_VALUE", "0.2", "error"),
        ("retropoc", 2, "COLLAR_STATUS", "INTACT", "warning"),
        ("retropoc", 2, "COLLAR_STATUS", "Bent", "error"),
        ("retropoc", 2, "AMR_INDICATOR", "P", "error"),
        ("retropoc", 2, "CONVERTOR_SERIAL_NUMBER", "  ", "error"),
        ("psa", 1, "GENERATION_NUMBER", "7", None),
        ("psa", 1, "CREATION_TIME", "93000", "deviation"),
        ("psa", 1, "CREATION_TIME", "0930", "error"),
        ("psa", 1, "CREATION_TIME", "240000", "error"),
        ("psa", 2, "METER_MECHANISM", '"SMETS"', "error"),
        ("psa", 2, "CSEP_ID", '""', "warning"),
        ("psa", 2, "NUMBER_OF_PLOTS", "9", "warning"),
        ("psa", 2, "PSR_REFERENCE_NUMBER", '"GPL1"', "warning"),
        ("psa", 2, "SHIPPER_SHORT_CODE", '"ZZZ"', "warning"),
        ("psa", 2, "DEVELOPER_CONTACT_TELEPHONE_NUMBER", "", "error"),
        ("psa", 3, "STATUS", '"Moved"', "warning"),
        ("psa", 4, "MPRN", "7412345678", "warning"),
        ("portfolio", 2, "METER_LOCN_CODE", "2", "deviation"),
        ("portfolio", 2, "METER_LOCN_CODE", "33", "error"),
        ("portfolio", 2, "IGT_SHORT_CODE", "NEW", "warning"),
        ("portfolio", 2, "SMSO_SHORT_CODE", "DCC", "error"),
        ("portfolio", 2, "CORRECTING_BASIS", "T", "error"),
        ("portfolio", 2, "CORRECTOR_CORRECTION_FACTOR", "999.99991", "error"),
        ("portfolio", 2, "CORRD_RDNG_UNITS", "20", "error"),
    ],
)
def test_a_ruling_on_a_field(flow, line, name, text, severity):
    report = check(flow, with_value(flow, line, name, text), as_of=day(2020, 6, 1))
    assert [f.severity for f in report.findings] == ([severity] if severity else [])


@pytest.mark.parametrize(
    ("flow", "name", "severities"),
    [
        ("smu", "SOG02.TC000001.SMU", []),
        ("smu", "SOP02.PN000001.SMU", ["warning"]),
        ("smu", "SOG02.PN000002.SMU", ["error"]),
        ("smu", "SOG02.PN000001.SMR", ["error"]),
        ("smu", "renamed.txt", ["warning"]),
        ("retropoc", "RETROPOC.XXX.Test01.csv", []),
        ("retropoc", "RETROPOC.YYY.01.csv", ["warning"]),
        ("psa", "any stem.PSA", []),
    ],
)
def test_a_name_is_held_to_its_convention(flow, name, severities):
    assert [severity for severity, *_ in found(flow, clean(flow), name=name)] == severities


def test_a_csep_is_mandatory_from_the_go_live_that_the_caller_gives():
    data = with_value("psa", 2, "CSEP_ID", '""')
    for go_live, severity in ((day(2018, 1, 15), "error"), (day(2018, 1, 16), "warning")):
        assert found("psa", data, params={"NEXUS_GO_LIVE": go_live}) == [(severity, "required", 2)]


def test_a_site_that_is_not_domestic_needs_com_on_every_plot():
    report = check("psa", with_value("psa", 2, "MARKET_SECTOR_CODE", '"I"'))
    assert [(f.line, f.field) for f in report.findings] == [(n, "PROPERTY_TYPE") for n in (3, 4)]


def test_deleted_plots_need_not_be_counted():
    file = psa.loads(clean("psa"))
    file.records[0].number_of_plots, file.records[1].status = 1, psa.PlotStatus.DELETED
    assert found("psa", psa.dumps(file.header, file.records)) == []


def test_a_project_has_at_most_20000_plots():
    header, site, plot, *_ = clean("psa").splitlines(keepends=True)
    plots = b"".join(plot.replace(b"7412345678", b"%d" % n) for n in range(20_001))
    findings = found("psa", header + site + plots + b'"Z99",20002\n')
    assert [f for f in findings if f[0] == "error"] == [("error", "too-many-records", 20_003)]


def test_portfolio_headings_match_in_any_order_and_spelling():
    rows = [line.split(b",")[::-1] for line in clean("portfolio").splitlines()]
    rows[0] = [n.replace(b"ODODO", b"ODO").replace(b"_", b" ").title() for n in rows[0]]
    file = portfolio.loads(b"".join(b"\t".join(row) + b"\n" for row in rows))
    assert (file.records, file.findings) == (portfolio.loads(clean("portfolio")).records, [])


def test_a_portfolio_names_the_column_that_it_lacks():
    (finding,) = check("portfolio", clean("portfolio").replace(b",UPRN,", b",", 1)).findings
    assert (finding.code, finding.field) == ("bad-headings", "UPRN")


def test_headings_alone_are_an_empty_portfolio():
    assert portfolio.loads(portfolio.dumps([])).records == []


def test_every_field_of_an_smu_but_one_has_its_rejection_code():
    fields = {
        f.name: f.rejection for kind in codec("smu").CODEC.schema.details for f in kind.values
    }
    assert fields.pop("FIRST_SMETS_METER_INSTALLATION_DATE") is None
    assert sorted(fields.values()) == [f"SMR{n:05}" for n in range(6, 15)]
