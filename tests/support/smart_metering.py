"""Small SMUs and SMRs, line by line."""

MPRN = 1045820366
S01 = f'"S01",{MPRN},"ECS",20130213,"S1","DCC",20110310,"I"'
S02 = f'"S02",{MPRN},"ESS",20110310,"S1","DCC",20110310,"A",20110310,"I",20110310'
S03 = f'"S03",{MPRN},"A",20160310'

COPYINGS = {
    "CRLF": lambda data: data.replace(b"\n", b"\r\n"),
    "CR": lambda data: data.replace(b"\n", b"\r"),
    "byte-order mark": lambda data: b"\xef\xbb\xbf" + data,
    "no last line end": lambda data: data.rstrip(),
    "blank line and Ctrl-Z": lambda data: data + b"\r\n\x1a",
    "UTF-16": lambda data: data.decode().encode("utf-16"),
}
"""What may happen to a file on its way, and leave it the same file."""


def changed(line, **cells):
    """`changed(S01, at3="x")` has x as its fourth cell."""
    texts = line.split(",")
    for name, text in cells.items():
        texts[int(name.removeprefix("at"))] = str(text)
    return ",".join(texts)


def flow_file(folder, kind, lines, number=1, made="20240304,090000", sender=None, usage="P"):
    sender = sender or {"SMU": "SOG", "SMR": "GPL"}[kind]
    path = folder / f"{sender}02.{usage}N{number:06}.{kind}"
    header = f'"A00","{sender}","{kind}",{made},{number:06}'
    folder.mkdir(parents=True, exist_ok=True)
    text = "\n".join([header, *lines, f'"Z99",{len(lines)}', ""])
    path.write_bytes(text.encode(errors="surrogateescape"))
    return path
