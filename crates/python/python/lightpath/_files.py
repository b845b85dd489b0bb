"""Paths, and the choice of a format by a file's suffix."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeAlias

from . import _core
from .errors import InputError, ReadError

PathLike: TypeAlias = str | os.PathLike[str]
Writers: TypeAlias = Mapping[str, Callable[[], str | bytes]]

_MOST_BYTES = 1 << 30


def format_of(path: PathLike, format: str | None) -> str:
    return format or Path(path).suffix.lower().removeprefix(".")


def write(path: PathLike, format: str | None, writers: Writers) -> None:
    """Writes the whole file or nothing."""
    format = format_of(path, format)
    if format not in writers:
        raise InputError(
            f"cannot write {os.fspath(path)} as {format!r}; the formats are {', '.join(writers)}"
        )
    content = writers[format]()
    _core.write(path, content.encode() if isinstance(content, str) else content)


def read_text(path: PathLike) -> str:
    with Path(path).open("rb") as file:
        content = file.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise ReadError(f"{os.fspath(path)} is larger than a gigabyte", Path(path))
    try:
        return content.decode()
    except UnicodeDecodeError as error:
        raise ReadError(f"{os.fspath(path)} is not UTF-8: {error}", Path(path)) from None
