import os

import sage_cam
from sage_cam import CountingAutomata

assert sage_cam.__file__.startswith(os.getcwd()), sage_cam.__file__
C.<z> = CountingAutomata(ZZ)
P = C.lattice_paths({"U": (1, 1), "D": (1, -1), "H": (1, 0)}).avoiding("UD")
assert loads(dumps(P)).terms(9) == [1, 1, 1, 2, 4, 8, 17, 37, 82]
assert P.growth_rate() == AA(golden_ratio^2)
print(P.minimal_polynomial())
