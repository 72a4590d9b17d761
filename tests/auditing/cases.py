"""For each finding, an input that raises it and a near miss that must not."""

import egpgen
from tests.formats.reading.reading import LP, edited, saved

SPEC = """\
variables:
  x: {upper: 50}
  y:
constraints:
  mix: x + 2 y >= 10
goals:
  g: x + y >= 30
  h: {expr: x - y, over: [{at: 10, slope: 1}]}
"""
FALLING = """\
variables:
  x:
  y:
constraints:
  need: x + y >= 5
goals:
  g: {expr: x + y, over: [{at: 10, slope: 2}, {at: 20, slope: 1}], big_m: 100}
"""
WORST_TOO = SPEC + "achievement: {lambda: 0.5}\n"
WHOLE_WORST_TOO = edited(WORST_TOO, "upper: 50", "upper: 50, type: integer")
TOLERANT = edited(
    edited(WHOLE_WORST_TOO, "lambda: 0.5", "levels: {1: {tolerance: 0.5}}"),
    "y, ",
    "y, priority: 2, ",
)
_STEEP = "g: {{expr: y >= 10, weight: {:f}}}"
MIX, G, CAP = "  mix: x + 2 y >= 10\n", "g: x + y >= 30", " cap: x <= 9\n"
_LATE = "g: {{expr: x + y >= 30, priority: 2, weight: {:f}}}"
SWITCH = edited(edited(LP, "Bounds", " on: y - 100 b <= 0\nBounds"), "End", "Binaries\n b\nEnd")
TWO_SWITCHES = edited(edited(SWITCH, "100 b", "1e6 b - 1e6 c"), " b\nEnd", " b c\nEnd")


def _constraints(*texts):
    return MIX + "".join(f"  c{number}: {text}\n" for number, text in enumerate(texts, 1))


def _two_steps(second):
    return f"{{at: 10, slope: 1}}, {second}"


# The code, where it is found, a file, a part of it, what raises the code there, and a near miss.
CASES = [
    (
        "doubtful-input",
        ":8",
        SPEC,
        "{at: 10, slope: 1}",
        _two_steps("{at: 20, jump: 1}"),
        _two_steps("{at: 20, jump: 1, slope: 0}"),
    ),
    ("crossed-bounds", ", x", LP, "x <= 5", "6 <= x <= 5", "5 <= x <= 5"),
    (
        "crossed-bounds",
        ", x",
        edited(LP, "End", "Generals\n x\nEnd"),
        "x <= 5",
        "4.2 <= x <= 4.8",
        "4 <= x <= 4.8",
    ),
    ("crossed-bounds", ":5, cap", LP, "x <= 9", "4 <= x <= 3", "3 <= x <= 3"),
    ("impossible-row", ":6:3, c1", SPEC, MIX, _constraints("x >= 51"), _constraints("x >= 50")),
    ("impossible-row", ":5, cap", LP, "x <= 9", "0 x >= 1", "0 x >= 0"),
    (
        "impossible-row",
        ", g: hard step 1 under",
        SPEC,
        G,
        "g: {expr: x, under: [{at: 60, hard: true}]}",
        "g: {expr: x, under: [{at: 50, hard: true}]}",
    ),
    (
        "contradictory-rows",
        ":6:3, c1",
        SPEC,
        MIX,
        _constraints("-0.1 x - 0.2 y >= -0.9"),
        _constraints("-0.1 x - 0.2 y >= -1"),
    ),
    ("contradictory-rows", ":5, cap", LP, "x <= 9", "4 x + 2 y = 7", "4 x + 2 y = 8"),
    (
        "contradictory-bounds",
        ":2:3, x",
        SPEC,
        MIX,
        _constraints("x + y <= 4"),
        _constraints("x + y <= 5"),
    ),
    ("unbounded-variable", ":2, y", LP, "+ 3 y", "- 3 y", "+ 0 y"),
    (
        "unused-variable",
        ":4:3, z",
        SPEC,
        "constraints:\n",
        "  z:\nconstraints:\n",
        "  z:\nconstraints:\n  c: z <= 1\n",
    ),
    ("unused-variable", ":2, z", LP, "3 y", "3 y + 0 z", "3 y + z"),
    ("empty-row", ":6:3, c1", SPEC, MIX, _constraints("x - x <= 1"), _constraints("x - y <= 100")),
    ("empty-row", ":5, cap", LP, "x <= 9", "0 x <= 9", "1 x <= 9"),
    (
        "repeated-row",
        ":6:3, c1",
        SPEC,
        MIX,
        _constraints("-0.3 x - 0.6 y <= -3"),
        _constraints("x + 2 y <= 100"),
    ),
    ("repeated-row", ":6, again", LP, CAP, CAP + " again: x <= 9\n", CAP + " again: y <= 9\n"),
    (
        "redundant-row",
        ":6:3, c1",
        SPEC,
        MIX,
        _constraints("x + 2 y >= 9"),
        _constraints("9 <= x + 2 y <= 90"),
    ),
    ("constant-goal", ":7:3, g", SPEC, G, "g: 0 x >= 30", "g: 1 x >= 30"),
    ("goal-never-met", ":7:3, g", SPEC, G, "g: x >= 51", "g: x >= 50"),
    ("goal-never-met", ":7:3, g", SPEC, G, "g: 2 x + 4 y <= 19", "g: 2 x + 4 y <= 20"),
    ("goal-never-missed", ":7:3, g", SPEC, G, "g: x <= 50", "g: x <= 49"),
    (
        "goal-never-missed",
        ":7:3, g",
        SPEC,
        G,
        "g: x >= 0",
        "g: {expr: x, under: [{at: 5, hard: true}]}",
    ),
    ("goal-without-penalty", ":8:3, h", SPEC, "x - y,", "x - y, weight: 0,", "x - y, weight: 0.5,"),
    (
        "unnormalized-goals",
        ":7:3, g",
        SPEC,
        G,
        "g: y >= 1e6",
        "g: {expr: y >= 1e6, normalize: percent}",
    ),
    (
        "unnormalized-goals",
        ":7:3, g",
        SPEC,
        G,
        "g: y - 1e6 >= 0",
        "g: {expr: y >= 1e6, weight: 1e-5}",
    ),
    ("unnormalized-goals", ":7:3, g", SPEC, G, "g: y >= 1e6", "g: {expr: y >= 1e6, priority: 2}"),
    ("unnormalized-goals", ":7:3, g", SPEC, G, "g: y >= 1e6", "g: {expr: y >= 30, weight: 1e5}"),
    ("unnormalized-goals", ":7:3, g", SPEC, G, "g: 1e5 y - 2e5 x <= 0", "g: y - 2e5 x <= 0"),
    ("missing-big-m", ":7", FALLING, ", big_m: 100", "", ", big_m: 50"),
    ("infeasible-big-m", ":7:3, g", FALLING, ">= 5", ">= 121", ">= 120"),
    ("small-big-m", ":7:3, g", FALLING, "big_m: 100", "big_m: 9", "big_m: 10"),
    ("small-big-m", ":7:3, g", FALLING, "x + y >= 5", "x + y <= 1e7", "x + y <= 1e3"),
    ("assumed-big-m", ":7:3, g", FALLING, "x + y >= 5", "x + y >= 6", "x + y <= 600"),
    ("weak-big-m", ":7:3, g: step 2 over", FALLING, "big_m: 100", "big_m: 1e10", "big_m: 1e7"),
    ("chained-big-m", ":7:3, g: link 1", FALLING, "big_m: 100", "big_m: 5e3", "big_m: 1e3"),
    ("rescaled", ":7:3, g", SPEC, G, "g: 1e-4 x >= 3e-3", "g: 1e-3 x >= 3e-2"),
    ("wide-row", ":5:3, mix", SPEC, "x + 2 y", "1e-5 x + 2e4 y", "1e-4 x + 2e4 y"),
    ("uneven-penalties", ":7:3, g", SPEC, G, "g: y >= 2e10", "g: y >= 2e9"),
    ("uneven-penalties", ":7:3, g", WORST_TOO, G, _STEEP.format(2e8), _STEEP.format(2e7)),
    ("uneven-penalties", ":7:3, g", WHOLE_WORST_TOO, G, _STEEP.format(2e7), _STEEP.format(2e6)),
    ("faint-tolerance", ":7:3, g", TOLERANT, G, "g: y >= 2e9", "g: y >= 2e7"),
    ("faint-penalties", ":7:3, g", SPEC, G, _LATE.format(1e-6), _LATE.format(1e-5)),
    ("weak-big-m", ":6, on", SWITCH, "100 b", "1e6 b", "1e4 b"),
    ("weak-big-m", ":6, on", edited(SWITCH, "100 b", "1e6 b"), ">= 4", ">= 3", ">= 4e6"),
    ("weak-big-m", ":6, on", SWITCH, "- 100 b <= 0", "+ 1e6 b <= 1000005", "+ 1e6 b <= 1.5e6"),
    ("weak-big-m", ":6, on", TWO_SWITCHES, "c <= 0", "c <= 1", "c >= -1.5e6"),
    ("huge-number", ":5:3, mix", SPEC, "2 y", "1e15 y", "9e14 y"),
    ("huge-number", ":2:3, x", SPEC, "50", "1e300", "inf"),
    ("huge-number", ":5, cap", LP, "<= 9", "<= 1e16", "<= 1e14"),
    ("tiny-coefficient", ":5:3, mix", SPEC, "2 y", "1e-9 y", "1e-8 y"),
    ("tiny-coefficient", ":2, y", LP, "3 y", "1e-12 y", "0 y"),
    ("wide-range", ":4, need", LP, "2 x + y", "1e-4 x + 1e5 y", "1e-3 x + 1e5 y"),
    ("wide-range", ":2, y", LP, "3 y", "3e9 y", "3e6 y"),
    ("lost-digits", ":5:3, mix", SPEC, "2 y", "y / 3", "y / 4"),
    ("changed-by-rounding", ":5, cap", LP, "<= 9", "<= 1234567890123", "<= 123456789012"),
    (
        "changed-by-rounding",
        ":2, x",
        LP,
        "x <= 5",
        "1 <= x <= 1.0000000000001",
        "1 <= x <= 1.0000001",
    ),
]


def saved_input(folder, text):
    return saved(folder, text, "goals.yaml" if "goals:" in text else None)


def audited(folder, text, **options):
    return egpgen.audit(saved_input(folder, text), **options)


def codes(audit, *severities):
    return [
        found.code for found in audit.findings if found.severity in (severities or [found.severity])
    ]
