"""Invented files with groups, totals and lists. They are made without the codecs' writers."""

import datetime
import random
from collections.abc import Iterable, Iterator
from pathlib import Path

from gasflows import psa

from . import data

_START = datetime.datetime(2024, 1, 1)


def _write(path: Path, lines: Iterable[str], end: str = "\n") -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(line + end for line in lines)
    return path


def psa_file(folder: Path, count: int) -> Path:
    """One site, with `count` plots."""
    plot = psa.CODEC.schema.records["MP1"]
    special = {"MPRN": data.MPRNS, "PLOT": lambda rng, rows: [str(row + 1) for row in rows]}
    site = (
        '"PS1","D","ESP0000001","SOG","","SOG","ESP","CS000001","P1","","","Sample Homes",'
        f'"Site office",,"Mill Lane",{count},"NE","NE1","R","CR","","","T",1,"REV01","","",""'
    )

    def lines() -> Iterator[str]:
        yield from ('"A00","SOG","PSA",20150601,120000,000001', site)
        for cells in data.rows_of(plot, count, lambda name: 0.4, special):
            cells[2] = "New"
            texts = zip(plot.fields, cells, strict=True)
            yield ",".join(f'"{text}"' if f.kind.domain == "T" else text for f, text in texts)
        yield f'"Z99",{count + 1}'

    return _write(folder / "ESP0000001.PSA", lines())


def register_reads_file(folder: Path, count: int) -> Path:
    """Most points have one meter, of one to three registers, read at any second of a year."""
    rng, lines, points = random.Random(1), list[str](), 0
    while len(lines) < count:
        points += 1
        lines.append(f"026|{10**12 + points * 2_654_435_761 % (9 * 10**12)}|{rng.choice('VVVU')}|")
        if rng.random() < 0.3:
            lines.append(rng.choice(["027|01||", "027|02||", "027|99|Dog in the yard|"]))
        for _ in range(rng.choice([1, 1, 1, 2])):
            lines.append(f"028|K{rng.randrange(10**9):09}|{rng.choice('RRCIF')}|")
            moment = _START + datetime.timedelta(seconds=rng.randrange(365 * 86_400))
            for register in range(rng.choice([1, 2, 2, 3])):
                reading, suspect = rng.randrange(10**6) / 10, rng.choice(["F", ""])
                lines.append(f"08A|{register + 1:02}|{moment:%Y%m%d%H%M%S}|{reading}|{suspect}|")
    head = "HDR|0000000001|X0042|ABCD|WXYZ|20250101120000|"
    tail = f"END|0000000001|{len(lines)}|{points}|20250101120001|"
    return _write(folder / "X0042_ABCD_0000000001.txt", [head, *lines, tail])


def nem12_file(folder: Path, count: int) -> Path:
    """Half-hourly values for a quarter on each channel. One day in twenty has mixed quality."""
    rng, lines = random.Random(1), list[str]()
    while len(lines) < count:
        lines.append(f"200,NMI{len(lines):07},E1,1,E1,N1,{rng.randrange(10**8)},kWh,30,")
        for day in (_START + datetime.timedelta(n) for n in range(90)):
            values = ",".join(f"{rng.expovariate(2):.3f}" for _ in range(48))
            quality = "V" if rng.random() < 0.05 else "A"
            lines.append(f"300,{day:%Y%m%d},{values},{quality},,,{day:%Y%m%d}235900,")
            lines += ["400,1,20,A,,", "400,21,48,S14,9,"] * (quality == "V")
    return _write(
        folder / "nem12.csv", ["100,NEM12,202501011200,MDP,RETAIL", *lines, "900"], "\r\n"
    )


def nacha_file(folder: Path, count: int) -> Path:
    """Batches of 50 to 500 credits, of which one in ten has an addenda record."""
    rng, lines, totals = random.Random(1), list[str](), list[tuple[int, int, int]]()
    banks = [f"{rng.randrange(10**7, 10**8)}" for _ in range(2000)]
    while len(lines) < count:
        start, number, banks_sum, cents_sum = len(lines), len(totals) + 1, 0, 0
        company = f"5220{'SAMPLE PAYROLL':<36}1234567890"
        lines.append(f"{company}PPD{'PAYROLL':<16}250102   112345678{number:07}")
        for _ in range(rng.randint(50, 500)):
            bank, cents, has_more = rng.choice(banks), rng.randrange(10**6), rng.random() < 0.1
            check = -sum(int(d) * w for d, w in zip(bank, (3, 7, 1) * 3, strict=False)) % 10
            name, trace = f"{rng.choice(['ANN', 'TOM', 'LI'])} SMITH", len(lines)
            lines.append(
                f"622{bank}{check}{rng.randrange(10**10):<17}{cents:010}{trace:<15}{name:<24}"
                f"{has_more:d}12345678{trace:07}"
            )
            lines += [f"705{'INVOICE ' + str(trace):<80}0001{trace:07}"] * has_more
            banks_sum, cents_sum = banks_sum + int(bank), cents_sum + cents
        totals.append((len(lines) - start - 1, banks_sum, cents_sum))
        sums = f"{totals[-1][0]:06}{banks_sum % 10**10:010}{0:012}{cents_sum:012}"
        lines.append(f"8220{sums}1234567890{'':25}12345678{number:07}")
    entries, banks_sum, cents_sum = map(sum, zip(*totals, strict=True))
    blocks = -(-(len(lines) + 2) // 10)
    head = f"101 1234567801234567890{'2501011200A094101SAMPLE BANK':<40}{'SAMPLE PAYROLL':<31}"
    sums = f"{entries:08}{banks_sum % 10**10:010}{0:012}{cents_sum:012}"
    lines = [head, *lines, f"9{len(totals):06}{blocks:06}{sums}{'':39}"]
    return _write(folder / "payroll.ach", lines + ["9" * 94] * (-len(lines) % 10))
