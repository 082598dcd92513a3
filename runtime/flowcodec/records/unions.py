"""Keeping records apart when pydantic carries a union of them.

A record's identifier is no argument of its class, so a dumped S03 would fit S02 as well, and
pydantic would take the first that fits. So constants are dumped too, and verified on the way back.
Where those do not tell it from another, as with a variant, so is its name.
"""

import sys
import types
import typing
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, cast

from ..findings.wording import listed
from ..schema import RecordType
from .json_keys import RECORD_KEY


@cache
def _twin(cls: type) -> type:
    """pydantic asks a class for its schema only until it has made one, wherever that was used."""
    own = {"__module__": cls.__module__, "__doc__": cls.__doc__, "__slots__": ()}
    return type(cls.__name__, (cls,), own | {"__get_pydantic_core_schema__": None})


def kept_apart(record_type: RecordType, schema_of: Callable[[type], Mapping[str, Any]]) -> object:
    """pydantic's core schema for the dataclass of a record, with its constants."""
    schema = {**schema_of(_twin(cast("type", record_type.cls))), "cls": record_type.cls}
    constants = _tags(cast("type", record_type.cls))
    rivals = [other for union in _unions() for other in _within(union) if other is not record_type]

    def dump(value: object, plainly: Callable[[object], Mapping[str, object]]) -> object:
        return {**constants, **plainly(value)}

    def refuse_a_guess(given: object) -> None:
        own, fits = _fit(record_type, given), {_name(rival): _fit(rival, given) for rival in rivals}
        if max(fits.values()) == own >= 0:
            # A ValueError would only hand the mapping on to the next member.
            alike = listed(
                [_name(record_type), *(name for name in fits if fits[name] == own)], "and"
            )
            raise TypeError(
                f"the mapping fits {alike} equally well; give it the record's identifier, "
                "or validate it as one class"
            )
        raise ValueError(f"{record_type.name} is judged by its own fields")

    verified = [
        {
            "type": "dataclass-field",
            "name": name,
            "schema": {
                "type": "default",
                "schema": {"type": "literal", "expected": [text]},
                "default": text,
            },
            "init_only": True,
            "kw_only": True,
        }
        for name, text in constants.items()
    ]
    plain = {key: value for key, value in schema.items() if key != "ref"}
    arguments = {**plain["schema"], "fields": [*verified, *plain["schema"]["fields"]]}
    whole = {**plain, "schema": arguments}
    if rivals:  # as a member of its own, since a validator in front would turn JSON to Python
        probe = {
            "type": "function-plain",
            "function": {"type": "no-info", "function": refuse_a_guess},
            "json_schema_input_schema": whole,
        }
        whole = {"type": "union", "choices": [probe, whole], "mode": "left_to_right"}
    serialization = {"type": "function-wrap", "function": dump, "schema": plain}
    return {
        **whole,
        "serialization": serialization,
        "ref": f"{schema['ref']}{abs(hash(tuple(map(_name, rivals))))}",
    }


def _constants(record_type: RecordType) -> dict[str, str]:
    return {f.attribute: f.constant for f in record_type.fields if f.constant is not None}


@cache
def _tags(cls: type[Any]) -> dict[str, str]:
    """What is dumped with its values, to say which record it is."""
    record_type, records = cls._type, cls._schema.records.values()
    own = _constants(record_type)
    others = (_constants(other) for other in records if other is not record_type)
    is_told_apart = (any(own.get(name, text) != text for name, text in o.items()) for o in others)
    if not cls._schema.is_marked or all(is_told_apart):
        return own
    key = RECORD_KEY
    while any(each.field(key) for each in records):
        key = f"_{key}"
    return {key: record_type.name, **own}


def _unions() -> Iterator[object]:
    """Those that pydantic is in the middle of. It tells a member nothing of them."""
    frame: types.FrameType | None = sys._getframe()
    while frame := frame and frame.f_back:
        if frame.f_globals.get("__name__", "").startswith("pydantic."):
            for value in list(frame.f_locals.values()):
                if typing.get_origin(value) in (typing.Union, types.UnionType):
                    yield value


def _within(annotation: object) -> Iterator[RecordType]:
    for argument in typing.get_args(annotation):
        if isinstance(record_type := getattr(argument, "_type", None), RecordType):
            yield record_type
        yield from _within(argument)


def _fit(record_type: RecordType, given: object) -> int:
    """How many of the keys are its fields; less than none if it cannot be this record."""
    if not isinstance(given, Mapping):
        return -1
    tags = _tags(cast("type", record_type.cls))
    if any(given.get(name, text) != text for name, text in tags.items()):
        return -1
    if any(
        f.mandatory and not f.is_derived and f.attribute not in given for f in record_type.values
    ):
        return -1
    return sum(name in given for name in (*tags, *(f.attribute for f in record_type.values)))


def _name(record_type: RecordType) -> str:
    return f"{record_type.cls._schema.module}.{record_type.name}"
