"""After an interrupt at any moment, the same automaton still gives right answers."""

import sys
from time import perf_counter

import pytest
from common import DYCK, MARKED, MOTZKIN, C, jumps, t, z
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from kinds import quarter_plane

QUESTIONS = {
    "many terms": (lambda: C.linear(z, z, z), lambda A: A.terms(3000)),
    "function": (lambda: C.linear(z, lambda k: k * z, z), lambda A: A.terms(300)),
    "loop": (lambda: C.linear(z, lambda k: k * z), lambda A: [A.coefficient(n) for n in range(120)]),
    "infinite": (lambda: C.infinite(quarter_plane, [(0, 0)], [(0, 0)]), lambda A: A.terms(30)),
    "marks": (lambda: MARKED.lattice_paths(DYCK).marking("U", lambda k: t**k), lambda A: A.terms(30)),
    "pattern": (lambda: C.lattice_paths(MOTZKIN), lambda A: A.avoiding("U[UDH]{4}D").terms(12)),
    "equation": (lambda: jumps(2, -3), lambda A: A.minimal_polynomial()),
    "recurrence": (lambda: C.lattice_paths(DYCK).avoiding("UUUU"), lambda A: A.recurrence()),
    "estimate": (lambda: jumps(1, 2, -1, -2), lambda A: str(A.asymptotics(2))),
    "fraction": (lambda: C.lattice_paths(MOTZKIN), lambda A: str(A.continued_fraction(30))),
    "paths": (lambda: C.linear(z, z, z), lambda A: str(A.paths(150).unrank(10**20))),
}
MOMENTS = 12


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("name", QUESTIONS)
def test_interrupted_and_asked_again(name):
    build, ask = QUESTIONS[name]
    expected, tracer, interrupts = ask(build()), sys.gettrace(), 0
    began = perf_counter()
    ask(build())
    seconds = perf_counter() - began
    for moment in range(1, MOMENTS + 1):
        automaton = build()
        try:
            try:
                alarm(seconds * moment / (MOMENTS + 2))
                ask(automaton)
            finally:
                cancel_alarm()
        except AlarmInterrupt:
            interrupts += 1
        assert ask(automaton) == expected
    assert interrupts and sys.gettrace() is tracer
