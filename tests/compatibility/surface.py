"""Everything that a program may name, as plain data; and what one such account lacks of another."""

import dataclasses
import enum
import importlib
import inspect
import re
import typing

import click

from flowcodec_tools.cli import cli

from . import FLOWS

MODULES = [
    "flowcodec",
    "flowcodec_gen",
    "flowcodec_gen.diffing",
    *(
        f"flowcodec_tools.{name}"
        for name in ("compare", "frames", "gas", "numbering", "spreadsheets", "summary")
    ),
    "gasflows",
    *(f"gasflows.{flow}" for flow in FLOWS),
]
PROTOCOLS = {"__contains__", "__enter__", "__getitem__", "__iter__", "__len__", "__next__"}

# What only flowcodec's own code can use, although no underscore says so.
INTERNAL = {
    "Cells": {"()", "faults", "texts"},
    "Codec": {"events", "lines", "watch"},
    "CodeList": {"respelt"},
    "Constant": {"slip"},
    "Frozen": {"arguments"},
    "Kind": {"decode", "keeps_spaces", "pattern"},
    "Listing": {"()"},
    "Piece": {"ends"},
    "RecordStream": {"()"},
    "Scope": {"()", "counts", "judge", "name", "open", "said"},
    "Texts": {"()", "faults", "texts"},
}
# What generated code calls or overrides, although it is private to programs.
FOR_GENERATED_CODE = {
    "File": {"_narrowed", "_top_level"},
    "Record": {
        "_broken_group_rules",
        "_broken_rules",
        "_decode",
        "_decode_clean",
        "_encode",
        "_encode_clean",
        "_tallies",
    },
}


def surface(root):
    """`root` is the checkout, whose generated pages list the codes."""
    support = sorted(path.stem for path in root.glob("runtime/flowcodec/v[0-9]*.py"))
    found = {}
    for name in [*MODULES, *(f"flowcodec.{version}" for version in support)]:
        found |= names(importlib.import_module(name))
    return found | commands(cli) | codes(root)


def names(module):
    found = {}
    for name in module.__all__:
        path = f"{module.__name__}.{name}"
        if hasattr(module, "__path__") and not hasattr(module, name):
            importlib.import_module(path)
        found |= _described(path, getattr(module, name))
    return found


def _is_ours(value):
    return str(getattr(value, "__module__", "")).startswith(("flowcodec", "gasflows"))


def _described(path, value):
    if typing.is_typeddict(value):
        return {path: "keywords"} | {f"{path}.{key}": "keyword" for key in value.__annotations__}
    if inspect.isclass(value) and _is_ours(value):
        return _class(path, value)
    if inspect.isroutine(value) and _is_ours(value):
        return {path: _parameters(value)}
    if members := [a for a in typing.get_args(value) if inspect.isclass(a) and _is_ours(a)]:
        return {path: "value"} | {f"{path} admits {member.__name__}": True for member in members}
    return {path: "value"}


def _class(path, cls):
    ours = [base for base in cls.__mro__ if _is_ours(base)]
    hidden = {name for base in ours for name in INTERNAL.get(base.__name__, ())}
    found = {path: "class"}
    for base in cls.__mro__[1:-1]:
        if base.__module__ in ("builtins", "collections.abc"):
            found[f"{path} is a {base.__name__}"] = True
    if issubclass(cls, enum.Enum):
        return found | {f"{path}.{member.name}": member.value for member in cls}
    if "()" not in hidden and any("__init__" in vars(b) or "__new__" in vars(b) for b in ours):
        found[f"{path}()"] = _constructor(cls, ours)
    wanted = PROTOCOLS
    if path.startswith("flowcodec.v"):
        wanted = wanted.union(*(FOR_GENERATED_CODE.get(base.__name__, ()) for base in ours))
    for name in {name for base in ours for name in _members(base)} - hidden:
        if name in wanted or not name.startswith("_"):
            member = getattr(cls, name, None)
            is_method = inspect.isroutine(member) and not inspect.ismethoddescriptor(member)
            found[f"{path}.{name}"] = _parameters(member) if is_method else "attribute"
    if path.startswith("gasflows.") and dataclasses.is_dataclass(cls):
        for field in dataclasses.fields(cls):
            found[f"{path}.{field.name}"] = re.sub(r"\w+\.|<\w+ '|'>", "", str(field.type))
    return found


def _members(cls):
    assigned = ()
    if inspect.isfunction(start := vars(cls).get("__init__")) and not dataclasses.is_dataclass(cls):
        source = inspect.getsource(start) if start.__module__ == cls.__module__ else ""
        assigned = re.findall(r"self\.(\w+)(?:: [^=\n]+)? = ", source)
    return {*vars(cls), *inspect.get_annotations(cls), *assigned}


def _constructor(cls, ours):
    if not hasattr(cls, "__dataclass_transform__") or dataclasses.is_dataclass(cls):
        return _parameters(cls)
    annotations = {}
    for base in reversed(ours):
        annotations |= inspect.get_annotations(base)
    return [
        [name, "POSITIONAL_OR_KEYWORD", _default(getattr(cls, name, inspect.Parameter.empty))]
        for name, annotation in annotations.items()
        if "ClassVar" not in str(annotation)
    ]


def _parameters(function):
    found = []
    for parameter in inspect.signature(function).parameters.values():
        keys = []
        if parameter.kind is parameter.VAR_KEYWORD:
            keys = typing.get_args(typing.get_type_hints(function).get(parameter.name))
        if keys:
            found += [[key, "KEYWORD_ONLY", "..."] for key in keys[0].__annotations__]
        elif parameter.name != "self":
            gathers = parameter.kind.name.startswith("VAR")
            default = "..." if gathers else _default(parameter.default)
            found.append([parameter.name, parameter.kind.name, default])
    return found


def _default(value):
    """None if there is none, and `...` if it is no plain value."""
    if value is inspect.Parameter.empty:
        return None
    return repr(value) if value is None or isinstance(value, str | int | tuple) else "..."


def commands(group):
    found, context = {}, click.Context(group)
    every = {f"flowcodec {n}": group.get_command(context, n) for n in group.list_commands(context)}
    for path, command in {"flowcodec": group, **every}.items():
        found[path] = "command"
        arguments = [p for p in command.params if isinstance(p, click.Argument)]
        for at, argument in enumerate(arguments):
            found[f"{path} argument {at}"] = "argument"
            if argument.nargs == -1:
                found[f"{path} argument {at} may repeat"] = True
        for option in (p for p in command.params if isinstance(p, click.Option)):
            for flag in (*option.opts, *option.secondary_opts):
                found[f"{path} {flag}"] = "flag" if option.is_flag else "option"
                if option.multiple:
                    found[f"{path} {flag} may repeat"] = True
                if isinstance(option.default, str | int) and not option.is_flag:
                    found[f"{path} {flag} by default"] = str(option.default)
                for choice in getattr(option.type, "choices", ()):
                    found[f"{path} {flag} {choice}"] = "choice"
        found[f"{path} demands"] = {
            "of": sorted(
                f"argument {arguments.index(p)}" if p in arguments else p.opts[0]
                for p in command.params
                if p.required
            )
        }
    return found


def codes(root):
    def each(pattern, path):
        return re.findall(pattern, (root / path).read_text("utf-8"), re.MULTILINE)

    findings = each(r"^\| `(\S+)` \| (error|deviation|warning) \|", "docs/findings.md")
    return (
        {f"finding {code}": severity for code, severity in findings}
        | {f"change {name}": True for name in each(r"^\| `(\S+)` \|", "docs/changes.md")}
        | {f"hook {name}": True for name in each(r"id: (\S+)", ".pre-commit-hooks.yaml")}
    )


def breaks(then, now):
    """Each way in which a program written for `then` could fail with `now`."""
    found = []
    for path, old in then.items():
        new = now.get(path)
        if new is None:
            found.append(f"{path} is gone")
        elif isinstance(old, list) and isinstance(new, list):
            found += (f"{path}: {fault}" for fault in _call_breaks(old, new))
        elif isinstance(old, dict):
            found += (f"{path} {more} too" for more in new["of"] if more not in old["of"])
        elif old != new:
            found.append(f"{path} was {old}, and is {new}")
    return found


def _call_breaks(old, new):
    by_name = {name: (at, kind, default) for at, (name, kind, default) in enumerate(new)}
    for at, (name, kind, default) in enumerate(old):
        if name not in by_name:
            yield f"{name} is gone"
            continue
        new_at, new_kind, new_default = by_name[name]
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD") or ("POSIT" in kind and at != new_at):
            yield f"{name} has moved"
        elif default is not None and new_default != default:
            yield f"{name} has another default"
    for name, _, default in new:
        if default is None and all(name != known for known, _, _ in old):
            yield f"{name} is now needed"
