"""A program that leans on every public part of a codec, to be type-checked against another."""

from flowcodec_gen.outputs.python.view import ViewBuilder


def program_using_all_of(flow, module):
    view = ViewBuilder(flow).module()
    lines = [
        "import datetime",
        "from decimal import Decimal",
        "from typing import assert_never, assert_type",
        f"from {module} import {', '.join(view.exports)}",
    ]
    for cls in filter(None, [*view.records, *view.groups, view.file_name]):
        lines += _reading_and_making(cls)
    for enum in flow.enums:
        cases = [f"{enum.name}.{member.name}" for member in enum.members]
        lines += _matching(enum.name, cases, exhaustive=not enum.open)
    lines += _matching(view.names.record, [f"{r.name}()" for r in flow.details], exhaustive=True)
    lines += [
        f"def whole(file: {view.names.file}) -> None:",
        f"    assert_type(file.header, {view.header})",
        f"    assert_type(file.trailer, {view.trailer})",
        f"    dumps({'file.header, ' * bool(view.header)}file.records)",
    ]
    if view.tree:
        lines.append(f"    assert_type(file.tree, list[{' | '.join(view.tree)}])")
    return "\n".join([*lines, ""])


def _reading_and_making(cls):
    """Each attribute is read; and the class is made with every argument, and with the fewest."""
    reads, parameters, needed = [], {}, []
    for attribute in cls.attributes:
        declared, _, default = attribute.declaration.partition(" = ")
        name, annotation = declared.split(": ")
        if annotation.startswith("ClassVar"):
            reads.append(f"    assert_type({cls.name}.{name}, str)")
        else:
            reads.append(f"    assert_type(it.{name}, {annotation})")
            parameters[name] = declared
            needed += [] if default else [name]
    calls = (", ".join(f"{name}={name}" for name in names) for names in (parameters, needed))
    return [
        f"def use_{cls.name}({', '.join([f'it: {cls.name}', *parameters.values()])}) -> None:",
        *reads,
        *(f"    {cls.name}({arguments})" for arguments in calls),
    ]


def _matching(name, cases, exhaustive):
    return [
        f"def tell_{name}(it: {name}) -> None:",
        "    match it:",
        *(f"        case {case}: pass" for case in cases),
        *(["        case _: assert_never(it)"] if exhaustive else []),
    ]
