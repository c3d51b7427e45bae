"""The answer to "is it convergent?"."""

from __future__ import annotations

from typing import NamedTuple


class Verdict(NamedTuple):
    """``convergent`` is ``None`` when undecided; ``assumed`` says that a contract on functions is used."""

    convergent: bool | None
    reason: str
    assumed: bool = False

    def require(self) -> None:
        """Raise the error that goes with anything but convergence."""
        if self.convergent is False:
            raise Divergent(self.reason)
        if self.convergent is None:
            raise ValueError(f"the automaton is not known to be convergent: {self.reason}")


class Divergent(ArithmeticError):
    """Some size has infinitely many accepting paths."""

    def __str__(self) -> str:
        return f"the automaton is not convergent: {self.args[0]}"
