"""Estimates against formulas and against far terms."""

import pytest
from common import DYCK, C, jumps, z
from sage.all import AA, QQ, SR, IntegerRange, gamma, oo, pi, sqrt

from sage_cam import CountingAutomata

n, s = SR.var("n,z")
Q = CountingAutomata(QQ, "z")
THIRD = QQ(1) / 3
#: Its second term is smaller than the first only by n^(1/6).
CLOSE_POWERS = Q(sqrt(1 - s) + sqrt(1 + s) + (1 - s) ** THIRD)


@pytest.mark.parametrize(
    ("automaton", "order", "formula"),
    [
        (C.linear(z, 1), 3, 4**n / sqrt(pi * n**3) * (1 - 9 / (8 * n) + 145 / (128 * n**2))),
        (C.linear(z, z, z), 1, 3 ** (n + QQ(3) / 2) / (2 * sqrt(pi * n**3))),
        (C(1 / (1 - z - z**2)), 5, ((1 + sqrt(5)) / 2) ** (n + 1) / sqrt(5)),
        (C(1 / (1 - 2 * z) ** 3), 5, 2**n * (n + 1) * (n + 2) / 2),
        (C(1 / (1 + z + z**2)), 1, 2 * (2 * pi * (n + 1) / 3).sin() / sqrt(3)),
        (C((1 - 9 * s) ** -THIRD), 1, 9**n * n ** (THIRD - 1) / gamma(THIRD)),
        (C((1 + 4 * s) ** (QQ(5) / 2)), 1, (-4) ** n * n ** (-QQ(7) / 2) / gamma(-QQ(5) / 2)),
        (C.linear(z, z, z, end=None), 1, 3 ** (n + QQ(1) / 2) / sqrt(pi * n)),
        (C(1 + z**7), 1, SR(0)),
    ],
)
def test_known_formulas(automaton, order, formula):
    for size in (1000, 1001, 1002):
        found, expected = (value.subs(n=size).n(200) for value in (automaton.asymptotics(order), formula))
        assert abs(found - expected) <= 1e-50 * (1 + abs(expected))


@pytest.mark.parametrize(
    "automaton",
    [
        # The least root of the discriminant belongs to another branch.
        C.lattice_paths({"U": (1, 2), "u": (2, 1), "d": (2, -1), "D": (1, -2)}, end=1),
        Q(1 / (3 + sqrt(1 - s))),
        Q(sqrt(2 + 2 * sqrt(1 - s))),
        CLOSE_POWERS,
        Q(sqrt((1 + sqrt(1 - s)) / 2) / (1 - s) + 1 / (1 + s**2) ** 2),
        # Two branches cross close to the singularity.
        C.linear(z, z, {IntegerRange(0, oo, 2): -z}, end=None),
        C.linear(-z, z, z),
        C(1 / (1 - z + 2 * z**2)),
        C.linear(z, z, {0: 3 * z}),
        jumps(2, -3),
        jumps(2, -3, end=None),
        jumps(2, -1, end=1),
        jumps(1, 2, -1, -2),
        # Square roots whose number fields are large.
        jumps(1, 2, -1, -2).avoiding("aa"),
        jumps(1, 2, -1, -2, end=None).avoiding("ab"),
        # Conjugate branch points lie above one irrational singularity.
        Q(sqrt(1 - s - s**2) * sqrt(1 + s) + sqrt(1 - 2 * s**3 - s)),
        Q(sqrt(1 - s - 3 * s**2) + sqrt(1 - s - s**3) + s * sqrt(1 + s)),
        C.lattice_paths(DYCK).avoiding("UD", at=12),
    ],
)
def test_each_further_term_improves_the_estimate(automaton):
    sizes = range(4000, 4020)
    terms = automaton.terms(sizes.stop)
    scale = max(abs(terms[k]) for k in sizes)
    estimates = [automaton.asymptotics(order) for order in (1, 6)]
    errors = [max(abs(estimate.subs(n=k).n(300) - terms[k]) for k in sizes) / scale for estimate in estimates]
    assert errors[0] < (0.5 if automaton is CLOSE_POWERS else 0.3) and errors[1] <= max(errors[0] / 1000, 1e-40)


def test_a_high_order_in_a_large_field_is_refused():
    with pytest.raises(ValueError, match="order is limited to 6"):
        jumps(1, 2, -1, -2).avoiding("aa").asymptotics(7)


def test_growth_rates():
    assert C.linear(z, z).growth_rate() == 2 and C.linear(z, z).growth_rate().parent() is AA
    assert jumps(2, -3).growth_rate() ** 5 == QQ(5**5) / (2**2 * 3**3)
    assert C.linear(-z, z, z).growth_rate() ** 2 == 5
    assert C(z**3).growth_rate() == 0 and str(C.linear(z, z).growth_rate()) == "2"


def test_moduli_that_differ_by_little_are_told_apart():
    close = Q(1 / (1 - z) + 1 / (1 + (1 + QQ(2) ** -300) * z))
    assert close.growth_rate() == 1 + QQ(2) ** -300


def test_what_cannot_be_certified_is_refused():
    with pytest.raises(ArithmeticError, match="could not be certified"):
        Q(1 / (1 - z) + 1 / (1 + (1 + QQ(2) ** -4000) * z)).growth_rate()
