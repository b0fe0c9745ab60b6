"""A movement of people into, out of or between compartments."""

from dataclasses import dataclass

from .expression import Expression


@dataclass(frozen=True)
class Flow:
    source: str | None
    target: str | None
    rate: Expression
    infection: bool
    total: str | None


@dataclass(frozen=True)
class Move(Flow):
    """A flow in one direction. A net rate, such as `beta*S*I - gamma*I`, is one flow in the file and two moves."""

    written: int
    """The position of the flow that it comes from; of two that were joined, the arriving one."""
