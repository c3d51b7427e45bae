"""Decide whether two automata have the same series."""

from __future__ import annotations

from .analysis import Analysis

QUICK_TERMS, COMPARED_TERMS = 12, 40


def equivalent(first: Analysis, second: Analysis) -> bool | None:
    """``None`` if no difference is found and there is no proof either."""
    if _differ(first, second, QUICK_TERMS):
        return False
    if first is second:
        return True
    if first.is_algebraic and second.is_algebraic:
        return first.branch == second.branch
    if first.quotient and second.quotient and first.rings.base.is_exact():
        (a, b), (c, d) = first.quotient.key(), second.quotient.key()
        return bool(a * d == b * c)
    return False if _differ(first, second, COMPARED_TERMS) else None


def _differ(first: Analysis, second: Analysis, count: int) -> bool:
    return any(a != b for a, b in zip(first.known_terms(count), second.known_terms(count)))
