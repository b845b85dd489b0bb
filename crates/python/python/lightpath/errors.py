"""The exceptions and the warning of Lightpath.

A file that cannot be opened or written raises an `OSError`, and an argument of the wrong type a
`TypeError`. An exception from your own function comes back as it is.
"""

from collections.abc import Sequence
from pathlib import Path

__all__ = [
    "BlockedError",
    "InputError",
    "InputWarning",
    "InvalidPlanError",
    "LightpathError",
    "ReadError",
    "StrategyError",
    "UnknownNameError",
    "UnsupportedError",
]


class LightpathError(Exception):
    """The base of all exceptions of Lightpath."""


class InputError(LightpathError, ValueError):
    """An argument is out of range, or does not suit the network."""


class UnknownNameError(InputError, LookupError):
    """No node, link, failure or connection has this name."""


class ReadError(InputError):
    """A file cannot be understood, or might be misread."""

    path: Path | None
    line: int | None
    keyword: str | None
    """The keyword of `read` that settles the matter, if one does."""

    def __init__(
        self, message: str, path: Path | None = None, line: int | None = None, keyword: str | None = None
    ) -> None:
        super().__init__(message)
        self.path, self.line, self.keyword = path, line, keyword


class InvalidPlanError(InputError):
    """A plan breaks the rules of its instance."""

    violations: tuple[str, ...]
    """All that the verifier found, or else the message alone."""

    def __init__(self, message: str, violations: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.violations = tuple(violations) or (message,)


class UnsupportedError(LightpathError):
    """The algorithm cannot do what the instance or the options ask for."""


class BlockedError(LightpathError):
    """A request finds no route or no room."""

    reason: str
    """As in `Blocked.reason`."""

    def __init__(self, message: str, reason: str = "not-found") -> None:
        super().__init__(message)
        self.reason = reason


class StrategyError(LightpathError):
    """Your policy or provisioner gave an answer that cannot be used. Nothing has changed."""


class InputWarning(UserWarning):
    """Something in the input was assumed, converted, rounded or left out."""
