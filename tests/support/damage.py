"""Seeded damage, of the kinds that files and specs really suffer."""

import os

from flowcodec import FlowError

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "150"))

BYTES = [
    *(bytes([byte]) for byte in b',,,"""\n\r\0\x1a\t ;|.-+09AZaz\x80\x81\xc3\xe9\xff'),
    *(text.encode() for text in ("é", "\ufeff", "\u2028", "\x85", "😀", '""', "E+09", "0229")),
]


def damage_once(rng, data, inserts=BYTES):
    at = rng.randrange(len(data) + 1)
    lines = data.splitlines(keepends=True) or [b""]
    one, other = rng.randrange(len(lines)), rng.randrange(len(lines))
    match rng.randrange(10):
        case 0 if at < len(data):
            return data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 :]
        case 1 | 2:
            return data[:at] + data[at + rng.choice([1, 1, 2, 9]) :]
        case 3:
            return data[:at] + rng.choice(inserts) + data[at + 1 :]
        case 4:
            lines[one] = lines[one][: rng.randrange(len(lines[one]) + 1)] + b"\n"
        case 5:
            lines[one], lines[other] = lines[other], lines[one]
        case 6:
            lines.insert(one, lines[other])
        case _:
            return data[:at] + rng.choice(inserts) + data[at:]
    return b"".join(lines)


def damage(rng, data, inserts=BYTES):
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        data = damage_once(rng, data, inserts)
    return data


def rearranged(rng, data):
    """Damage that leaves most lines clean in themselves, for the ledger to find."""
    lines = data.splitlines(keepends=True)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, other = rng.randrange(len(lines)), rng.randrange(len(lines))
        line, count = lines[at], rng.choice([1, 1, 2, 5])
        digits = [n for n, byte in enumerate(line) if chr(byte).isdigit()]
        match rng.randrange(8):
            case 0 if len(lines) > count:
                del lines[at : at + count]
            case 1:
                lines[at:at] = lines[other : other + count]
            case 2:
                lines[at:at] = lines[at : at + count]
            case 3:
                lines[at] = rng.choice([each for each in lines if each[:1] == line[:1]])
            case 4:
                lines.insert(at, b"?" + line)
            case 5 if digits:
                n = rng.choice(digits)
                lines[at] = line[:n] + b"x" + line[n + 1 :]
            case _ if digits:
                n = rng.choice(digits)
                lines[at] = line[:n] + b"%d" % rng.randrange(10) + line[n + 1 :]
    return b"".join(lines)


def resaved(rng, data):
    """As another program might save it: certain to read, but for any damage."""
    match rng.randrange(12):
        case 0:
            return data.replace(b"\n", b"\r\n")
        case 1:
            return data.replace(b"\n", b",,\n")
        case 2:
            return data.replace(b'"', b"")
        case 3:
            return data.replace(b",", b";")
        case 4:
            return b"\xef\xbb\xbfTitle\n\n" + data
    return data


class Trickle:
    """A stream whose reads come up short."""

    def __init__(self, rng, data):
        self._rng, self._data = rng, data

    def read(self, size):
        count = min(size, self._rng.randint(1, 200))
        piece, self._data = self._data[:count], self._data[count:]
        return piece


def outcome(job):
    try:
        return job()
    except FlowError as error:
        return error.findings


def account(tuned, source):
    return (
        tuned.check(source()),
        [(n.number, n.kind, list(n.fields), n.record, n.findings) for n in tuned.scan(source())],
        outcome(lambda: tuned.read(source())),
        outcome(lambda: list(tuned.iter_records(source(), on_error=lambda line: None))),
    )
