"""Dataclasses to JSON values and back, following their type hints."""

import dataclasses
import math
import re
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, Protocol, Union, get_args, get_origin, get_type_hints

import numpy as np

from sae_engine.storage.faults import DamageError, UnknownNameError
from sae_engine.support import tr

Trail = tuple[object, ...]
"""The dataclass instances that hold a value, outermost first."""

NOT_FINITE = ("nan", "inf", "-inf")
TAG = "type"
_PLAIN: dict[type, tuple[type, ...]] = {
    str: (str,),
    bool: (bool, np.bool_),
    int: (Integral,),
    float: (Real,),
}


class Outside(Protocol):
    """Keeps bulky values outside the JSON, which then holds a reference to each."""

    def keeps(self, hint: Any) -> bool:
        """Whether values of this type are kept here."""

    def put(self, value: Any, hint: Any, field: str, trail: Trail) -> Any:
        """Take a value, and give its reference."""

    def get(self, reference: Any, hint: Any, place: str) -> Any:
        """The value that a reference stands for."""


def encode(value: Any, hint: Any, outside: Outside, field: str = "", trail: Trail = ()) -> Any:
    """The JSON form of a value of type `hint`."""
    origin, arguments = get_origin(hint), get_args(hint)
    if hint in _PLAIN and isinstance(value, _PLAIN[hint]):
        plain = hint(value)
        return repr(plain) if hint is float and not math.isfinite(plain) else plain
    if outside.keeps(hint):
        return outside.put(value, hint, field, trail)
    if origin is Literal and value in arguments:
        return value
    if origin in (Union, UnionType):
        if value is None and NoneType in arguments:
            return None
        members = _members(hint)
        if len(members) == 1:
            return encode(value, members[0], outside, field, trail)
        if type(value) in members and dataclasses.is_dataclass(value):
            return {TAG: _tag(type(value)), **encode(value, type(value), outside, field, trail)}
    if origin is tuple and not isinstance(value, str):
        pairs = zip(value, _item_hints(hint, len(value)), strict=True)
        return [encode(item, kind, outside, "", trail) for item, kind in pairs]
    if isinstance(hint, type) and dataclasses.is_dataclass(value):
        return {
            name: encode(getattr(value, name), kind, outside, name, (*trail, value))
            for name, kind in field_hints(hint).items()
        }
    raise TypeError(f"The field {field} cannot be saved as {hint}: it holds {value!r}.")


def decode(data: Any, hint: Any, outside: Outside, place: str) -> Any:
    """The value of type `hint` that `data` stands for; `place` names it in messages."""
    origin, arguments = get_origin(hint), get_args(hint)
    if hint in _PLAIN and type(data) is hint:
        return data
    if hint is float and (data in NOT_FINITE or (type(data) is int and abs(data) <= 2**53)):
        return float(data)
    if outside.keeps(hint):
        return outside.get(data, hint, place)
    if origin is Literal and type(data) in map(type, arguments):
        if data not in arguments:
            raise UnknownNameError(tr("{place} is an unknown choice", place=place))
        return data
    if origin in (Union, UnionType):
        if data is None and NoneType in arguments:
            return None
        members = _members(hint)
        if len(members) == 1:
            return decode(data, members[0], outside, place)
        if type(data) is dict and type(data.get(TAG)) is str:
            return _decode_tagged(data, members, outside, place)
    if origin is tuple and type(data) is list:
        hints = _item_hints(hint, len(data))
        if len(hints) == len(data):
            return tuple(
                decode(item, hints[index], outside, f"{place}[{index}]")
                for index, item in enumerate(data)
            )
    if dataclasses.is_dataclass(hint) and type(data) is dict:
        return _decode_fields(data, hint, outside, place)
    raise DamageError(tr("{place} holds the wrong kind of value", place=place))


def _decode_tagged(data: dict[str, Any], members: list[Any], outside: Outside, place: str) -> Any:
    fields = dict(data)
    member = {_tag(member): member for member in members}.get(fields.pop(TAG))
    if member is None:
        raise UnknownNameError(tr("{place} is of an unknown type", place=place))
    return decode(fields, member, outside, place)


def _decode_fields(data: dict[str, Any], record: Any, outside: Outside, place: str) -> Any:
    hints, prefix = field_hints(record), place and place + "."
    if unknown := sorted(data.keys() - hints.keys()):
        raise UnknownNameError(tr("{place} is an unknown field", place=prefix + unknown[0][:40]))
    for field in dataclasses.fields(record):
        required = field.default is field.default_factory is dataclasses.MISSING
        if required and field.name not in data:
            raise DamageError(tr("{place} is missing", place=prefix + field.name))
    return record(
        **{name: decode(data[name], hints[name], outside, prefix + name) for name in data}
    )


@cache
def field_hints(record: Any) -> dict[str, Any]:
    """The type of each field of a dataclass."""
    hints = get_type_hints(record)
    return {field.name: hints[field.name] for field in dataclasses.fields(record)}


def _members(union: Any) -> list[Any]:
    return [member for member in get_args(union) if member is not NoneType]


def _item_hints(hint: Any, count: int) -> tuple[Any, ...]:
    arguments = get_args(hint)
    return arguments[:1] * count if arguments[-1] is Ellipsis else arguments


def _tag(record: type) -> str:
    """`xy-chart` for `XYChart`."""
    return re.sub(r"(?<=.)(?=[A-Z][a-z])", "-", record.__name__).lower()
