"""Reads a model file with HiGHS, and may write it again: read_highspy.py FILE [OUTPUT]."""

import sys

import highspy

highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
if highs.readModel(sys.argv[1]) == highspy.HighsStatus.kError:
    sys.exit(f"cannot read {sys.argv[1]}")
for output in sys.argv[2:]:
    highs.writeModel(output)
