"""The base of the results that wrap a value of the library."""

from typing import Any, Generic, NoReturn, TypeVar

Core = TypeVar("Core")


class Frozen(Generic[Core]):
    """It never changes, so it is its own copy. A pickle holds its file, and none of its cached tables."""

    _core: Core

    def __init__(self, core: Core) -> None:
        if type(core).__module__ != "lightpath._core":
            raise TypeError(f"a `{type(self).__name__}` is made by the functions of `lightpath`")
        vars(self)["_core"] = core

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a `{type(self).__name__}` cannot be changed")

    def __deepcopy__(self, memo: dict[int, Any]) -> "Frozen[Core]":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._core,)
