import re

import click

from flowcodec.toolkit import listed
from flowcodec_gen.language.bundled import SPECS
from flowcodec_gen.outputs.reference.view import view_of

from ...console.terminal import say
from ...errors import CannotError
from ...files.project import own_flows
from ...files.spec_warnings import load_aloud
from ...jobs.explaining.answers import Answer, of_flows, say_answer
from ...jobs.explaining.topics import look_up, topics
from ..arguments import spec_option

_IN_A_FILE = re.compile(r"(.+?\.flow)(?:\.(.+))?")


@click.command("explain")
@click.argument("name", metavar="[FLOW[.RECORD[.FIELD]]]", default="")
@spec_option
def command(name: str, specs: tuple[str, ...]) -> None:
    """Look up a flow, a record, a field, a type or a code.

    Case does not matter, and any name but the last may be left out: smu.S01.MAM_EFD,
    smu.mam_efd, SMR00006. FLOW may be a spec file. With no name, lists the flows.
    """
    in_a_file = None if specs else _IN_A_FILE.fullmatch(name)
    sources = [in_a_file[1]] if in_a_file else list(specs or [str(SPECS)])
    own, lost = ([], []) if in_a_file or specs else own_flows()
    replaced = {*lost, *(flow.module.lower() for flow in own)}
    others = (flow for flow in load_aloud(sources) if flow.module not in replaced)
    flows = [view_of(flow) for flow in (*others, *own)]
    if not flows:
        raise CannotError(f"there is no flow in {listed(sources)}")
    if in_a_file:
        name = ".".join(filter(None, [flows[0].module, in_a_file[2]]))
    if not name:
        say_answer([], of_flows(flows))
        return
    titles: dict[Answer, list[str]] = {}
    for topic in look_up(name, list(topics(flows))):
        titles.setdefault(topic.answer(), []).append(topic.title)
    for at, (answer, alike) in enumerate(titles.items()):
        if at:
            say()
        say_answer(alike, answer)
