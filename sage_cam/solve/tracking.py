"""Follow one root of P(z, y) along a segment, with a proof in ball arithmetic that it stays the same root."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..model.progress import working
from .branch import horner, shifted_polynomial

MAX_STEPS = 20000
MAX_HALVINGS = 48


class Uncertain(Exception):
    """The working precision does not suffice for a certificate."""


def _disc_holds_one_root(values: Sequence[Any], radius: Any) -> bool:
    """Rouche's test: on the circle, the linear term of the polynomial outweighs all others."""
    sizes = [value.above_abs() for value in values]
    sizes[1] = sizes[1].parent().zero()
    return bool(horner(sizes, radius) < values[1].below_abs() * radius)


def _enclosed(values: Sequence[Any], radius: Any) -> Any:
    """
    A small ball around the one root within ``radius`` of 0.

    A polynomial of degree d has a root within d |p(y)/p'(y)| of any y.
    """
    slope = [i * value for i, value in enumerate(values)][1:]
    field = values[0].parent()
    root, tolerance = field.zero(), radius * 2.0 ** -min(field.precision() // 3, 900)
    for _ in range(MAX_HALVINGS):
        step = horner(values, root) / horner(slope, root)
        error = step.above_abs() * len(slope)
        if error < tolerance or step.contains_zero():
            break
        root = field((root - step).mid())
    if not root.above_abs() + error < radius:
        raise Uncertain
    return root.add_error(error)


class Curve:
    """The zeros of a polynomial in y whose coefficients, given as lists of balls, are polynomials in z."""

    def __init__(self, field: Any, rows: Sequence[Sequence[Any]]) -> None:
        self.field, self.ring = field, PolynomialRing(field, "t")
        self.rows = [self.ring(list(row)) for row in rows]

    def follow(self, start: Any, root: Any, stop: Any, max_steps: int = MAX_STEPS) -> Any:
        """
        The ball at ``stop`` of the root that lies in the ball ``root`` at ``start``; ``None`` after ``max_steps``.

        Each step surrounds the tangent by a tube that holds exactly one root at each point.
        """
        done, length = self.field.base_ring().zero(), self.field.base_ring().one()
        t = self.ring.gen()
        for _ in working(range(max_steps), "Following the branch"):
            centre = self.field(root.mid())
            rows = [row(start + (stop - start) * (done + t)) for row in self.rows]
            drift = -horner([row[1] for row in rows], centre) / horner([i * r[0] for i, r in enumerate(rows)][1:], centre)
            if not drift.above_abs().is_finite():
                raise Uncertain
            tangent = centre + self.field(drift.mid()) * t
            local = shifted_polynomial(rows, tangent)
            length, radius = self._tube(local, min(4 * length, 1 - done), (root - centre).above_abs())
            end = self.field(length)
            root = tangent(end) + _enclosed([row(end) for row in local], radius)
            done += length
            if done == 1:
                return root
        return None

    def _tube(self, local: list[Any], length: Any, least_radius: Any) -> tuple[Any, Any]:
        for _ in range(MAX_HALVINGS):
            values = [row(self.field(length.parent().zero().add_error(length))) for row in local]
            radius = self._radius(values, least_radius)
            if _disc_holds_one_root(values, radius):
                return length, radius
            length /= 2
        raise Uncertain

    def _radius(self, values: list[Any], least: Any) -> Any:
        tiny = least.parent()(2) ** -self.field.precision()
        return (2 * values[0].above_abs() / values[1].below_abs() + 2 * least + tiny).above_abs()

    def is_same_root(self, z: Any, first: Any, second: Any) -> bool:
        """Whether two balls, each of which holds a root at ``z``, hold the same one."""
        if not first.overlaps(second):
            return False
        centre = self.field(first.mid())
        values = shifted_polynomial([row(z) for row in self.rows], centre)
        if not _disc_holds_one_root(values, self._radius(values, (first - centre).above_abs() + (second - centre).above_abs())):
            raise Uncertain
        return True
