"""Keeping records apart when pydantic carries a union of them.

A record's identifier is no argument of its class, so a dumped S03 would fit S02 as well, and
pydantic would take the first that fits. So constants are dumped too, and verified on the way back.
"""

import sys
import types
import typing
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, cast

from ..findings.wording import listed
from ..schema import RecordType


@cache
def _twin(cls: type) -> type:
    """pydantic asks a class for its schema only until it has made one, wherever that was used."""
    own = {"__module__": cls.__module__, "__doc__": cls.__doc__, "__slots__": ()}
    return type(cls.__name__, (cls,), own | {"__get_pydantic_core_schema__": None})


def kept_apart(record_type: RecordType, schema_of: Callable[[type], Mapping[str, Any]]) -> object:
    """pydantic's core schema for the dataclass of a record, with its constants."""
    schema = {**schema_of(_twin(cast("type", record_type.cls))), "cls": record_type.cls}
    constants = {f.attribute: f.constant for f in record_type.fields if f.constant is not None}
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
    for field in record_type.fields:
        if field.constant is not None:
            if given.get(field.attribute, field.constant) != field.constant:
                return -1
        elif field.mandatory and not field.is_derived and field.attribute not in given:
            return -1
    return sum(field.attribute in given for field in record_type.fields)


def _name(record_type: RecordType) -> str:
    return f"{record_type.cls._schema.module}.{record_type.name}"
