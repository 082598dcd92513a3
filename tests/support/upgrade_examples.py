"""For each thing that an upgrade can say: two specs, a file, and what must become of it."""

from typing import NamedTuple

from change_examples import edited

SITES = """
flow SITES version "1" {
    layout {
        A00 1
        S01 1..* {
            M01 0..* {
                R01 0..*
            }
        }
        Z99 1
    }
}
enum Status { L "Live"  C "Capped"  D "Dead" }
record A00 { KIND M T 3 = "A00"  DAY M D 8  TIME M M 6  SENDER M T 3 }
record S01 { KIND M T 3 = "S01"  SITE M N 8  OUTCODE M T 4  INCODE O T 3  STATUS O T 1 in Status }
record M01 { KIND M T 3 = "M01"  SERIAL M T 10  FITTED O D 8 }
record R01 { KIND M T 3 = "R01"  READING M N 8  PRICE O N 6 2 }
record Z99 { KIND M T 3 = "Z99"  RECORDS M N 6 = count }
"""
FILE = """\
A00,20240101,093000,ABC
S01,1,LS1,4AP,L
M01,FIRST,20200101
R01,111,1.50
R01,222,
M01,SECOND,20200101
R01,333,0.25
S01,2,M1,,C
M01,THIRD,
Z99,8
"""


class Example(NamedTuple):
    id: str
    edits: tuple[str, ...]
    """Of the spec."""
    statements: str
    changes: tuple[str, ...]
    """Of the file."""
    goes_back: bool = True
    downgrade: str | None = None

    @property
    def spec(self):
        return edited(SITES, 'version "1"', 'version "2"', *self.edits)

    @property
    def file(self):
        text = FILE
        for was, now in zip(self.changes[::2], self.changes[1::2], strict=True):
            assert was in text
            text = text.replace(was, now)
        return text

    def write(self, folder):
        """The old spec, the new, and the upgrade file."""
        (folder / "sites.flow").write_text(SITES)
        (folder / f"{self.id}.flow").write_text(self.spec)
        back = "" if self.downgrade is None else f"\ndowngrade {{ {self.downgrade} }}"
        text = f'upgrade from "sites.flow" to "{self.id}.flow" {{\n{self.statements}\n}}{back}\n'
        (folder / f"{self.id}.upgrade").write_text(text)


ADDRESS = "OUTCODE M T 4  INCODE O T 3"
Z99 = "record Z99 {"
EXAMPLES = [
    Example("renamed", ("SERIAL", "METER"), "rename M01.SERIAL to METER", ()),
    Example(
        "joined",
        (ADDRESS, "POSTCODE M T 8"),
        'join S01.OUTCODE, " ", INCODE to POSTCODE',
        ("LS1,4AP", "LS1 4AP", "M1,,", "M1,"),
    ),
    Example(
        "split",
        ("SERIAL M T 10", "MAKE M T 2  NUMBER M T 8"),
        "split M01.SERIAL to MAKE, NUMBER",
        ("FIRST", "FI,RST", "SECOND", "SE,COND", "THIRD", "TH,IRD"),
    ),
    Example(
        "date_and_time",
        ("DAY M D 8  TIME M M 6", "CREATED M M 14"),
        "join A00.DAY, TIME to CREATED",
        ("20240101,093000", "20240101093000"),
    ),
    Example(
        "date_to_timestamp",
        ("FITTED O D 8", 'FITTED O M 16 as "DD/MM/YYYY hh:mm"'),
        'join M01.FITTED, "120000" to FITTED',
        ("20200101", "01/01/2020 12:00"),
    ),
    Example(
        "recoded",
        ('L "Live"  C "Capped"', 'A "Active"  L "Locked"'),
        'map Status "L" to "A"  map Status "C" to "L"',
        ("4AP,L", "4AP,A", ",,C", ",,L"),
    ),
    Example(
        "merged",
        ('C "Capped"', ""),
        'map Status "C" to "D"',
        (",,C", ",,D"),
        downgrade='map Status "D" to "C"',
    ),
    Example(
        "code_dropped",
        ('C "Capped"', ""),
        'drop Status "C" because "Nobody caps."',
        (",,C", ",,"),
        goes_back=False,
    ),
    Example(
        "constant",
        ("SENDER M T 3", "SENDER M T 3  USAGE M T 1"),
        'set A00.USAGE = "P"',
        ("ABC", "ABC,P"),
    ),
    Example(
        "filled",
        ("PRICE O", "PRICE M"),
        "set R01.PRICE = PRICE else 9.99",
        ("222,", "222,9.99"),
        goes_back=None,
    ),
    Example(
        "pence",
        ("PRICE O N 6 2", "PRICE O N 6"),
        "set R01.PRICE = PRICE * 100",
        ("1.50", "150", "0.25", "25"),
        downgrade="set R01.PRICE = PRICE / 100",
    ),
    Example(
        "chosen",
        ("STATUS O T 1 in Status", "IS_LIVE O N 1"),
        'set S01.IS_LIVE = 1 when STATUS = "L"\nset S01.IS_LIVE = 0 when STATUS',
        ("4AP,L", "4AP,1", ",,C", ",,0"),
        downgrade='set S01.STATUS = "L" when IS_LIVE = 1  set S01.STATUS = "C" when IS_LIVE = 0',
    ),
    Example(
        "totalled",
        ("FITTED O D 8", "FITTED O D 8  READS M N 2  TOP O N 8  DUE O D 8"),
        "set M01.READS = count(R01)  set M01.TOP = max(R01.READING where PRICE)\n"
        "set M01.DUE = FITTED + 366",
        (
            *("FIRST,20200101", "FIRST,20200101,2,111,20210101"),
            *("SECOND,20200101", "SECOND,20200101,1,333,20210101", "THIRD,", "THIRD,,0,,"),
        ),
        downgrade=" ".join(f'drop M01.{f} because "Derived."' for f in ("READS", "TOP", "DUE")),
    ),
    Example(
        "moved_up",
        ("  FITTED O D 8", "", "SITE M N 8", "SITE M N 8  FITTED O D 8"),
        "move M01.FITTED to S01.FITTED",
        (",20200101", "", "S01,1,", "S01,1,20200101,", "S01,2,", "S01,2,,", "THIRD,", "THIRD"),
    ),
    Example(
        "from_the_header",
        ("  SENDER M T 3", "", "SITE M N 8", "SENDER M T 3  SITE M N 8"),
        "move A00.SENDER to S01.SENDER",
        (",ABC", "", "S01,", "S01,ABC,"),
    ),
    Example(
        "into_a_new_record",
        (
            *(ADDRESS, "", "M01 0..*", "AD1 1  M01 0..*"),
            *(Z99, f'record AD1 {{ KIND M T 3 = "AD1"  {ADDRESS} }}\n{Z99}'),
        ),
        "move S01.OUTCODE to AD1.OUTCODE  move S01.INCODE to AD1.INCODE",
        ("LS1,4AP,L", "L\nAD1,LS1,4AP", "M1,,C", "C\nAD1,M1,", "Z99,8", "Z99,10"),
    ),
    Example(
        "flattened",
        ("M01 0..* {\n                R01 0..*\n            }", "M01 0..*  R01 0..*"),
        'detach R01 because "Sites have one meter now."',
        (
            "R01,111,1.50\nR01,222,\nM01,SECOND,20200101",
            "M01,SECOND,20200101\nR01,111,1.50\nR01,222,",
        ),
        goes_back=False,
    ),
    Example(
        "dropped",
        ("  PRICE O N 6 2", ""),
        'drop R01.PRICE because "Prices have a flow of their own."',
        (",1.50", "", "222,", "222", ",0.25", ""),
        goes_back=False,
    ),
]
