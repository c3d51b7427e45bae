"""Write a formula as text, as LaTeX, or as an element of the symbolic ring."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

from sage.misc.latex import latex as sage_latex
from sage.misc.latex import latex_variable_name
from sage.symbolic.ring import SR

from ..model.formula import Formula, unsigned

SUM, PRODUCT, POWER, ATOM = range(4)
BINDING = {"sum": SUM, "negative": SUM, "product": PRODUCT, "quotient": PRODUCT, "power": POWER}


def _binding(formula: Formula) -> int:
    if formula.kind == "opaque":
        written = str(formula.parts[0])
        if written.replace(".", "").isalnum() or (
            written.endswith(")") and written.split("(")[0].isalnum() and written.count("(") == 1
        ):
            return ATOM
        return SUM
    return BINDING.get(formula.kind, ATOM)


def _joined(parts: Sequence[Formula], write: Callable[[Formula], str]) -> str:
    pieces = []
    for part in parts:
        minus = part.kind == "negative"
        pieces += [" - " if minus else " + ", write(part.parts[0] if minus else part)]
    return ("-" if pieces[0] == " - " else "") + "".join(pieces[1:])


def text(formula: Formula, least: int = SUM) -> str:
    """Text that Sage reads back, in parentheses if it binds less tightly than ``least``."""
    kind, parts = formula
    if _binding(formula) < least:
        return f"({text(formula)})"
    if kind in ("sum", "negative"):
        return _joined(parts if kind == "sum" else [formula], lambda part: text(part, PRODUCT))
    if kind == "product":
        return "*".join(text(part, PRODUCT) for part in parts)
    if kind == "quotient":
        return f"{text(parts[0], PRODUCT)}/{text(parts[1], POWER)}"
    if kind == "power":
        return f"{text(parts[0], ATOM)}^{parts[1]}"
    if kind == "sqrt":
        return f"sqrt({text(parts[0])})"
    return str(symbolic(formula) if kind == "order" else parts[0])


def latex(formula: Formula, least: int = SUM) -> str:
    kind, parts = formula
    if _binding(formula) < least:
        return rf"\left({latex(formula)}\right)"
    if kind in ("sum", "negative"):
        return _joined(parts if kind == "sum" else [formula], lambda part: latex(part, PRODUCT))
    if kind == "product":
        factors = [latex(part, PRODUCT) for part in parts]
        return factors[0] + "".join((r" \cdot " if f[0].isdigit() else " ") + f for f in factors[1:])
    if kind == "quotient":
        return rf"\frac{{{latex(parts[0])}}}{{{latex(parts[1])}}}"
    if kind == "power":
        return f"{latex(parts[0], ATOM)}^{{{parts[1]}}}"
    if kind == "sqrt":
        return rf"\sqrt{{{latex(parts[0])}}}"
    if kind == "order":
        return rf"O\left({', '.join(map(latex_variable_name, parts[1:]))}\right)^{{{parts[0]}}}"
    return str(latex_variable_name(parts[0]) if kind == "symbol" else sage_latex(parts[0]))


def symbolic(formula: Formula) -> Any:
    kind, parts = formula
    if kind in ("number", "opaque"):
        return SR(parts[0])
    if kind == "symbol":
        return SR.var(parts[0])
    if kind == "order":
        return (sum(map(SR.var, parts[1:])) ** parts[0]).Order()
    if kind == "power":
        return symbolic(parts[0]) ** parts[1]
    values = [symbolic(part) for part in parts]
    if kind in ("sum", "product"):
        return sum(values) if kind == "sum" else prod(values)
    return values[0] / values[1] if kind == "quotient" else values[0].sqrt() if kind == "sqrt" else -values[0]


def signed(formula: Formula) -> tuple[str, Formula]:
    """The sign with which the formula is added, and the rest of it."""
    minus, rest = unsigned(formula)
    return "-" if minus else "+", rest
