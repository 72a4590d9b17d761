"""bands_pulp.py as if nothing else were installed: PuLP imports every solver binding it finds."""

import importlib
import sys

sys.modules.update(dict.fromkeys(["cplex", "gurobipy", "highspy", "pyscipopt"]))
importlib.import_module("bands_pulp")
