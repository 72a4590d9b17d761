"""Prints the optimum that HiGHS finds for each model file, as JSON: optima.py FILE..."""

import json
import sys

import highspy


def optimum(path: str) -> float:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(path)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"{path} has no optimum: {highs.modelStatusToString(highs.getModelStatus())}")
    return highs.getObjectiveValue()


print(json.dumps([optimum(path) for path in sys.argv[1:]]))
