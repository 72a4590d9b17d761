"""Specifications as people paste and type them."""

import pytest

import egpgen
from tests.helpers import spec_file

JSON = '{"variables": {"x": {}},\n"goals": {"g": "x >= 1"%s}}'


@pytest.mark.parametrize("kind", ["json", "yaml"])
def test_a_markdown_fence_is_passed_over(tmp_path, kind):
    fenced = spec_file(tmp_path, f"```{kind}\n{JSON % ''}\n```\n", f"s.{kind}")
    egpgen.write(egpgen.build(fenced), tmp_path / "s.lp")
    assert f"s.{kind}:3" in (tmp_path / "s.lp").read_text()


@pytest.mark.parametrize(("slip", "words"), [(",", "last item"), (" // note\n", "comment")])
def test_a_slip_in_json_is_named(tmp_path, slip, words):
    with pytest.raises(egpgen.InputError, match=words):
        egpgen.load(spec_file(tmp_path, JSON % slip, "s.json"))
