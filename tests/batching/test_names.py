import re
import unicodedata

from hypothesis import given
from hypothesis import strategies as st

import egpgen
from egpgen.batching.jobs import MAP_ENDING, MODEL_ENDINGS, RESULT_ENDING
from egpgen.batching.names import distinct, file_stems
from tests.batching.studies import contents

AWKWARD = [
    *("../x", "/abs", "..", ".", "a\\b", "C:\\x", "CON", "nul.txt", "com¹", "manifest", "summary"),
    *("A", "a", "a.fixed", "a b", "a_b", "ı", "I", "ß", "ss", "x" * 999, "x" * 1000, "界" * 300),
    *("=cmd", "-rf", ".egpgen-batch", "two\nlines", "Москва", "हिन्दी", "🙂", "🙃"),
]


def _as_a_disk_sees(name):
    return unicodedata.normalize("NFD", name).upper().casefold()


@given(st.lists(st.sampled_from([*AWKWARD, "\u00e9", "e\u0301"]) | st.text(), unique=True))
def test_any_names_give_distinct_plain_files(names):
    endings = [*MODEL_ENDINGS.values(), MAP_ENDING, RESULT_ENDING]
    files = [stem + ending for stem in file_stems(names) for ending in endings]
    assert len({*map(_as_a_disk_sees, files)}) == len(files)
    for file in files:
        assert not re.search(r'(?i)[\x00-\x20/\\:*?"<>|]|^[.=+-]|^(con|nul|com.)\.', file)
        assert len(file.encode()) < 200


def test_a_plain_name_is_kept_even_beside_one_that_becomes_it():
    changed, *kept = file_stems(["a b", "a_b", "Москва", "x=0.5"])
    assert kept == ["a_b", "Москва", "x=0.5"]
    assert changed.startswith("a_b-")


def test_composed_and_decomposed_accents_stay_apart():
    assert len({*map(_as_a_disk_sees, file_stems(["\u00e9", "e\u0301"]))}) == 2


def test_joined_names_that_coincide_are_numbered():
    assert distinct(["a/b/c", "a/b/c", "a/b/c (2)"]) == ["a/b/c", "a/b/c (2)", "a/b/c (2) (2)"]


def test_awkward_names_stay_in_the_folder_and_stay_text(spec, out, tmp_path):
    before = contents(tmp_path)
    rows = [{"name": name, "budget": number} for number, name in enumerate(AWKWARD)]
    done = egpgen.batch(spec, out, scenarios=rows, solve=True)
    assert [entry["name"] for entry in done.scenarios] == AWKWARD
    assert not done.failed
    assert len(contents(out)) == 2 * len(AWKWARD) + 3
    assert {n: c for n, c in contents(tmp_path).items() if not n.startswith("out")} == before
    assert "\n'=cmd," in (out / "summary.csv").read_text(encoding="utf-8")
    assert egpgen.batch(spec, out, scenarios=rows, solve=True).skipped == len(AWKWARD)
