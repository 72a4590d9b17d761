import pytest

from egpgen.support.errors import InputError
from egpgen.support.templating import BUILT_IN, render
from tests.formats.models import diet, text_of, write_to


def overridden(folder, source):
    (folder / "lp.j2").write_text(source)
    return text_of(diet(), "lp", templates=folder)


def test_an_override_extends_the_built_in_template(tmp_path):
    source = '{% extends "builtin/lp.j2" %}{% block header %}\\ Ours\n{{ super() }}{% endblock %}'
    assert overridden(tmp_path, source) == text_of(diet(), "lp").replace("\n", "\n\\ Ours\n", 1)


def test_an_override_shapes_the_lines(tmp_path):
    source = '{% for block in integers("{{{column:10}}};") %}{{ block }}{% endfor %}'
    assert overridden(tmp_path, source).startswith("{x_crates  };\n{under1.past_intake.Protein_g};")


def test_a_template_that_is_not_overridden_is_the_built_in_one(tmp_path):
    (tmp_path / "lp.j2").write_text("ours")
    assert text_of(diet(), "mps", templates=tmp_path) == text_of(diet(), "mps")


def test_a_template_that_leaves_out_part_of_the_model_gets_a_warning(tmp_path):
    source = (BUILT_IN / "lp.j2").read_text()
    (tmp_path / "lp.j2").write_text(source)
    assert write_to(tmp_path, diet(), "lp", templates=tmp_path).warnings == ()
    (tmp_path / "lp.j2").write_text(source.replace("has_integers", "false"))
    (warning,) = write_to(tmp_path, diet(), "lp", templates=tmp_path).warnings
    assert "integers()" in warning.message


def test_an_edit_is_seen_by_the_same_process(tmp_path):
    assert overridden(tmp_path, "one") == "one"
    assert overridden(tmp_path, "another") == "another"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("{% for %}", "not valid Jinja2"),
        ("{{ name | nonesuch }}", "nonesuch"),
        ("{{ nmae }}", "'nmae' is undefined"),
        ("{{ rows.__closure__ }}", "sandbox"),
        ("{{ name.__class__.__mro__ }}", "sandbox"),
        ("{{ integers('').gi_frame }}", "sandbox"),
        ("{{ comments.append(1) }}", "sandbox"),
        ("{{ 1 // 0 }}", "zero"),
        ("{{ rows() }}", "missing 3 required"),
        ("{{ integers('{colum}') | join }}", "no field {colum}, only column"),
        ("{{ integers('{column.data}') | join }}", "no field {column.data}"),
        ("{{ integers('{column:999999999}') | join }}", "a width up to 255"),
        ("{% include '../outside.j2' %}", "there is no template"),
        ("{% include 'lp.j2' %}", "builtin/"),
    ],
)
def test_a_mistake_is_located(line, message, tmp_path):
    (tmp_path / "outside.j2").write_text("outside")
    folder = tmp_path / "templates"
    folder.mkdir()
    with pytest.raises(InputError) as raised:
        overridden(folder, f"first\n{line}\n")
    (problem,) = raised.value.problems
    assert message in str(problem)
    assert problem.location[:2] == (str(folder / "lp.j2"), 2)
    assert problem.excerpt == line


def test_a_folder_must_exist_and_override_something(tmp_path):
    with pytest.raises(InputError, match="not a folder"):
        text_of(diet(), "lp", templates=tmp_path / "absent")
    (tmp_path / "lp.jinja").write_text("ours")
    with pytest.raises(InputError, match=r"overrides no template[\s\S]*lp\.j2"):
        text_of(diet(), "lp", templates=tmp_path)


def test_only_html_is_escaped(tmp_path):
    for name in ("lp.j2", "page.html.j2"):
        (tmp_path / name).write_text("{{ text }}")
    assert "".join(render("page.html.j2", {"text": "<b>"}, tmp_path)) == "&lt;b&gt;"
    assert "".join(render("lp.j2", {"text": "<b>"}, tmp_path)) == "<b>"
