"""Public readers of single formats, as their own documents say to call them. Each gives a count."""

from pathlib import Path

from ..harness import Job


def with_nemreader(flow: str, path: Path) -> Job:
    """Its parser alone, which makes no frame."""
    from nemreader import NEMFile

    def job() -> int:
        channels = NEMFile(path, strict=True).nem_data().readings.values()
        return sum(len(values) for channel in channels for values in channel.values())

    return job


def with_carta_ach(flow: str, path: Path) -> Job:
    """It cuts lines into texts, and converts and checks nothing."""
    from ach.parser import Parser

    def job() -> int:
        batches = Parser(path.read_text("ascii")).as_dict()["batches"]
        return sum(len(batch["entries"]) for batch in batches)

    return job
