"""The singular branches of an algebraic curve above one point, exactly (Duval's rational Puiseux expansions)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import gcd
from typing import Any, NamedTuple

from sage.arith.misc import xgcd
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from .branch import shifted_polynomial
from .radicals import newton_root


class Place(NamedTuple):
    """
    The branch z = point (1 - scale s^ramification), y = the ``head`` terms + factor s^order w(s).

    Here w is a root of ``equation``, a list of polynomials in s over a number field.
    """

    point: Any
    scale: Any
    ramification: int
    head: dict[int, Any]
    factor: Any
    order: int
    equation: list[Any]

    @property
    def field(self) -> Any:
        return self.equation[0].base_ring()

    def mapped(self, embedding: Any) -> Place:
        ring = PolynomialRing(embedding.codomain(), "s")
        return self._replace(
            point=embedding(self.point),
            scale=embedding(self.scale),
            head={k: embedding(c) for k, c in self.head.items()},
            factor=embedding(self.factor),
            equation=[ring([embedding(c) for c in row.list()]) for row in self.equation],
        )

    def terms(self, stop: int) -> dict[int, Any]:
        """The coefficients of y in s, for the exponents below ``stop``."""
        terms = dict(self.head)
        if stop - self.order > 1:
            ring = PowerSeriesRing(self.field, "s")
            tail = newton_root([ring(row.list()[: stop - self.order]) for row in self.equation], stop - self.order)
            terms.update({self.order + k: self.factor * c for k, c in enumerate(tail.list()) if c})
        return terms


def singular_places(coefficients: Sequence[Any], minimal: Any, kept_orders: int | None = None) -> list[Place]:
    """The branches with a pole or a branch point above a root of the irreducible polynomial ``minimal``."""
    field = QQ if minimal.degree() == 1 else NumberField(minimal, "rho", check=False)
    point = -minimal[0] / minimal[1] if field is QQ else field.gen()
    ring, z = PolynomialRing(field, "s"), minimal.parent().gen()

    def expanded(polynomial: Any) -> Any:
        values: list[Any] = []
        while polynomial and len(values) != kept_orders:
            reduced = (polynomial * (-z) ** len(values)) % minimal
            values.append(reduced[0] if field is QQ else field(reduced))
            polynomial = polynomial.derivative() / len(values)
        return ring(values)

    start = Place(point, field.one(), 1, {}, field.one(), 0, [expanded(c) for c in coefficients])
    return list(_descend(start, True))


def _descend(place: Place, is_first: bool) -> Iterator[Place]:
    for m, q, residual in _edges(place.equation):
        if m <= 0 and not is_first:
            continue
        for part, multiplicity in residual.squarefree_decomposition():
            if multiplicity == 1 and q * place.ramification == 1 and min([m + place.order, *place.head]) >= 0:
                continue
            for factor in [part] if part.degree() == 1 else [factor for factor, _ in part.factor()]:
                refined = _refined(*_with_root(place, factor), m, q)
                yield from [refined] if multiplicity == 1 else _descend(refined, False)


def _edges(equation: list[Any]) -> Iterator[tuple[int, int, Any]]:
    """For each edge of the Newton polygon: w is about s^(m/q), and the polynomial of its coefficient."""
    points = {j: int(row.valuation()) for j, row in enumerate(equation) if row}
    left = min(points)
    while left < max(points):
        right = max((j for j in points if j > left), key=lambda j: (QQ((points[left] - points[j], j - left)), j))
        steps = gcd(points[left] - points[right], right - left)
        m, q = (points[left] - points[right]) // steps, (right - left) // steps
        yield m, q, equation[0].parent()([equation[left + q * i][points[left] - m * i] for i in range(steps + 1)])
        left = right


def _with_root(place: Place, factor: Any) -> tuple[Place, Any]:
    """The place over a field that has a root of ``factor``, and that root."""
    if factor.degree() == 1:
        return place, -factor[0] / factor[1]
    if place.field is QQ:
        field = NumberField(factor, "xi", check=False)
        return place.mapped(field.coerce_map_from(QQ)), field.gen()
    relative = place.field.extension(factor.monic(), f"xi{place.field.degree()}")
    absolute = relative.absolute_field("theta")
    inward = absolute.structure()[1]
    embedding = place.field.hom([inward(relative(place.field.gen()))], check=False)
    return place.mapped(embedding), inward(relative.gen())


def _refined(place: Place, root: Any, m: int, q: int) -> Place:
    """Substitute s -> root^v s^q and w -> s^m (root^u + w), where u q - v m = 1."""
    u, v = (1, 0) if q == 1 else xgcd(q, -m)[1:]
    stretch, ring = root**v, place.equation[0].parent()
    least = min(q * int(row.valuation()) + m * j for j, row in enumerate(place.equation) if row)
    rows = [
        ring({q * i + m * j - least: c * stretch**i for i, c in enumerate(row.list()) if c})
        for j, row in enumerate(place.equation)
    ]
    factor, order = place.factor * stretch**place.order, q * place.order + m
    return Place(
        place.point,
        place.scale * stretch**place.ramification,
        q * place.ramification,
        {q * k: c * stretch**k for k, c in place.head.items()} | {order: factor * root**u},
        factor,
        order,
        shifted_polynomial(rows, ring(root**u)),
    )
