"""Foresee the memory that a far term takes, from the growth of the first ones."""

from __future__ import annotations

from math import exp, log
from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ..model.conversion import tower

WORD = 8


def _bits(value: Any) -> int:
    if isinstance(value, (Integer, Rational)):
        return int(value.numerator().nbits() + value.denominator().nbits() - 1)
    if tower(value.parent())[1] and hasattr(value, "coefficients"):
        return sum(8 * WORD + _bits(c) for c in value.coefficients())
    return 1


def projected_bytes(terms: list[Any], size: int) -> float:
    """A low estimate: the bits of a term are taken to grow as a power of its size."""
    half = len(terms) // 2
    early, late = (max(1, *map(_bits, part)) for part in (terms[:half], terms[half:]))
    exponent = log(late / early, 2)
    if exponent < 0.7:
        return WORD + late / 8
    whole = max(1, int(exponent))
    return WORD + late / 8 * exp(min(600, whole * (log(size) - log(len(terms)))))
