"""From the dominant singularities to an estimate of the coefficients (the transfer theorem of Flajolet and Odlyzko)."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property, lru_cache
from typing import Any

from sage.arith.misc import euler_phi, rising_factorial
from sage.combinat.combinat import bernoulli_polynomial
from sage.functions.gamma import gamma
from sage.functions.trig import arccos, cos, sin
from sage.rings.integer_ring import ZZ
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RIF, RealIntervalField
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from ..model.interrupts import expect_long_call
from .branch import Branch
from .singularities import Singularity, dominant_singularities

#: Constants are simplified where the fields that they come from have at most this degree.
SMALL_FIELD = 12
#: Beyond the exponents that tell the branches apart, this many per requested term are searched.
SEARCHED = 3


class Asymptotics:
    """For the series z^offset H(z^stride), the singularities are those of H."""

    def __init__(self, branch: Branch, nonnegative: bool = False) -> None:
        self.offset, self.stride, core = branch.deflated
        self.singularities = dominant_singularities(core, nonnegative)

    @cached_property
    def _core_growth(self) -> Any:
        point = min((s.point for s in self.singularities), key=lambda point: bool(point.imag()))
        return ~(AA(point.abs()) if point.imag() else abs(point.real()))

    @cached_property
    def growth_rate(self) -> Any:
        if not self.singularities:
            return AA.zero()
        rate = self._core_growth.nth_root(self.stride)
        if self._is_small and self.stride <= SMALL_FIELD and self._core_growth in QQ:
            rate.simplify()  # A rational number then prints as one.
        return rate

    @cached_property
    def _is_small(self) -> bool:
        return all(s.place.field.degree() * (2 if s.point.imag() else 1) <= SMALL_FIELD for s in self.singularities)

    def estimate(self, order: int, n: Any) -> Any:
        """The terms with the ``order`` greatest powers of ``n``."""
        if not self.singularities:
            return SR.zero()
        expect_long_call(order > 4 or any(s.place.field.degree() > 2 for s in self.singularities))
        terms, small = self._leading_terms(order), self._is_small
        total = sum(
            sum(self._wave(s, amplitude, alpha, n, small) for s, amplitude in terms[alpha])
            * n ** (-alpha - 1)
            / (1 if alpha in ZZ else gamma(SR(alpha.ceil() - alpha)))
            for alpha in sorted(terms)[:order]
        )
        base = _symbolic(self._core_growth, small)
        root = base ** ~QQ(self.stride)
        growth = root**n if self.stride == 1 or (base.is_numeric() and root in QQ) else base ** (n / self.stride)
        return _indicator(n - self.offset, self.stride) * growth * total

    def _leading_terms(self, order: int) -> dict[Any, list[tuple[Singularity, Any]]]:
        """For each exponent: the exact amplitude, at each singularity, of the power that it gives."""
        places = [s.place for s in self.singularities]
        least = min(QQ((min(place.head), place.ramification)) for place in places)
        last = max(QQ((place.order, place.ramification)) for place in places) + SEARCHED * order
        if all(place.ramification == 1 for place in places):
            last = QQ(-1)
        reach = QQ(order - 1)
        while True:
            terms = defaultdict(list)
            for singularity in self.singularities:
                for alpha, amplitude in self._amplitudes(singularity, min(last, least + reach)).items():
                    terms[alpha].append((singularity, amplitude))
            if len(terms) >= order or least + reach >= last:
                return terms
            reach = 2 * reach + QQ(1) / 2

    def _amplitudes(self, singularity: Singularity, last: Any) -> dict[Any, Any]:
        place = singularity.place
        e, shift = place.ramification, QQ((self.offset, self.stride))
        stop = (last * e).floor() + 1
        sums: dict[int, Any] = defaultdict(int)
        for k, c in place.terms(stop).items():
            if k < stop:
                corrections = _transfer(QQ((k, e)), shift, (stop - 1 - k) // e + 1)
                for j, correction in enumerate(corrections):
                    sums[k + j * e] += c * place.scale**j * correction
        # root^e is 1/scale, so that all but a fractional power of it stays in the field.
        return {
            QQ((k, e)): singularity.embedded(place.field(c / place.scale ** (k // e))) * singularity.root ** (k % e)
            for k, c in sums.items()
            if c
        }

    def _wave(self, singularity: Singularity, amplitude: Any, alpha: Any, n: Any, small: bool) -> Any:
        """The contribution of a singularity, with its conjugate, apart from the growth and the power of ``n``."""
        stride, point = ZZ(self.stride), singularity.point
        scale = SR(stride) ** (alpha + 1) / _symbolic(self._core_growth, small) ** QQ((self.offset, stride))
        index = (n - self.offset) / stride
        real = _symbolic(amplitude.real(), small, singularity.place.ramification)
        if point.imag():
            angle = _angle(point, small)
            return 2 * scale * (real * cos(angle * index) + _symbolic(amplitude.imag(), small) * sin(angle * index))
        return scale * real * (1 if point.real() > 0 else SR(-1) ** n if stride == 1 else cos(pi * index))


@lru_cache(maxsize=1024)
def _transfer(alpha: Any, shift: Any, count: int) -> list[Any]:
    """
    The coefficient of x^(m - shift) in (1 - x)^alpha is m^(-alpha-1)/G times a series in 1/m; its first terms.

    G is Gamma(ceil(alpha) - alpha), or 1 for an integer. The series is that of a quotient of Gamma functions.
    """
    if alpha in ZZ:
        scale = 0 if alpha >= 0 else ~ZZ(-alpha - 1).factorial()
    else:
        whole = alpha.ceil()
        scale = rising_factorial(-alpha, whole) if whole >= 0 else ~rising_factorial(whole - alpha, -whole)
    logarithm = [0] + [
        (-1) ** (k + 1)
        * (bernoulli_polynomial(-alpha - shift, k + 1) - bernoulli_polynomial(1 - shift, k + 1))
        / (k * (k + 1))
        for k in range(1, count)
    ]
    return [scale * c for c in PowerSeriesRing(QQ, "u")(logarithm).exp(count).padded_list(count)]


def _indicator(index: Any, stride: int) -> Any:
    """1 at the multiples of ``stride``, and 0 at the other integers."""
    waves = sum(2 * cos(2 * pi * j * index / stride) for j in range(1, (stride + 1) // 2))
    return (1 + waves + (SR(-1) ** index if stride % 2 == 0 else 0)) / SR(stride)


def _angle(point: Any, small: bool) -> Any:
    """The argument of a point in the upper half plane."""
    turns = RIF(point.interval(RIF.complex_field()).argument()) / RIF.pi()
    ratio = (turns + RIF(-1e-12, 1e-12)).simplest_rational()
    order = ratio.denominator()
    if small and order < 200 and euler_phi(order) <= SMALL_FIELD**2 and not (point**order).imag():
        return pi * ratio
    return arccos(_symbolic(point.real() / AA(point.abs()), small))


def _symbolic(number: Any, small: bool, root: int = 1) -> Any:
    """An algebraic real in radicals where that is easy, and else as Sage's exact algebraic number."""
    number = AA(number)
    polynomial = number.minpoly() if small else None
    if polynomial is None:
        return SR(number)
    if polynomial.degree() == 1:
        return SR(-polynomial[0])
    if polynomial.degree() == 2:
        middle = -polynomial[1] / 2
        square = middle**2 - polynomial[0]
        return (
            middle
            + (1 if number > middle else -1)
            * SR(square.numerator() * square.denominator()).sqrt()
            / square.denominator()
        )
    for k in (2, max(root, 2)):
        if all(e % k == 0 for e in polynomial.exponents()):
            inner = _symbolic(abs(number) ** k, small)
            if not (inner.is_numeric() and inner not in QQ):
                return number.sign() * inner ** ~QQ(k)
    # A fresh root, since powers of a number that Sage has made exact are worked out in its field.
    place = number.interval(RealIntervalField(256))
    alone = not polynomial.derivative()(place).contains_zero()
    return SR(AA.polynomial_root(polynomial, place) if alone else number)
