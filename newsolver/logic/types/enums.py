"""A remedy for Python 3.11, where reading `Kind.ADT` takes four times as long as it does later."""

from enum import Enum, EnumType
from typing import TypeVar

E = TypeVar("E", bound=type[Enum])

#: The mere presence of this method slows down every attribute, and 3.12 has dropped it.
_SLOW = "__getattr__"
_Quick = type("EnumType", (type,), {k: v for k, v in vars(EnumType).items() if k != _SLOW})


def read_often(enum: E) -> E:
    """A decorator, for an enum whose members are named in inner loops."""
    if _SLOW in vars(EnumType):
        setattr(enum, "__class__", _Quick)  # noqa: B010
    return enum
