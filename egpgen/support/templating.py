"""Renders Jinja2 templates in a sandbox: the user's folder first, then the built-in one."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from traceback import walk_tb
from typing import Any

import jinja2
from jinja2.exceptions import SecurityError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from egpgen.support.errors import EgpgenError, InputError, Location, Problem, listed
from egpgen.support.files import decode, file_stamp, read_bytes

_PACKAGE = Path(__file__).parent.parent
_IN_WHEEL = _PACKAGE / "templates"
BUILT_IN = _IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent / "templates"
_BUILT_IN_PREFIX = "builtin/"


def render(name: str, context: Mapping[str, Any], folder: Path | None = None) -> Iterator[str]:
    """A template's text, piece by piece. Names with .html in them are escaped as HTML.

    A mistake in a template of `folder` raises an InputError that locates it.
    """
    if folder is None:
        return _environment(None).get_template(name).generate(context)
    check_folder(Path(folder))
    return _render_custom(name, context, Path(folder).absolute())


def check_folder(folder: Path) -> None:
    known = sorted(path.name for path in BUILT_IN.glob("*.j2"))
    if not folder.is_dir():
        message = f"cannot read templates from {folder}, which is not a folder"
        raise InputError(Problem(message, remedy="name the folder that holds the templates"))
    if not any((folder / name).is_file() for name in known):
        message = f"the folder {folder} overrides no template"
        raise InputError(Problem(message, remedy=f"name a file in it one of: {listed(known)}"))


def _render_custom(name: str, context: Mapping[str, Any], folder: Path) -> Iterator[str]:
    try:
        yield from _environment(folder).get_template(name).generate(context)
    except EgpgenError:
        raise
    except Exception as error:  # a template is a program, and may raise anything
        raise InputError(_problem(error, folder, name, context)) from None


class _Loader(jinja2.BaseLoader):
    def __init__(self, folder: Path | None) -> None:
        self._folders = [BUILT_IN] if folder is None else [folder, BUILT_IN]

    def get_source(
        self, environment: jinja2.Environment, template: str
    ) -> tuple[str, str, Callable[[], bool]]:
        name = template.removeprefix(_BUILT_IN_PREFIX)
        folders = self._folders if name == template else [BUILT_IN]
        parts = jinja2.loaders.split_template_path(name)  # refuses ".."
        paths = [folder.joinpath(*parts) for folder in folders]
        stamps = [*map(file_stamp, paths)]  # So that a long-lived process sees an edit.
        for path, stamp in zip(paths, stamps, strict=True):
            if stamp is not None:
                return _source(path), str(path), lambda: stamps == [*map(file_stamp, paths)]
        raise jinja2.TemplateNotFound(template)


def _source(path: Path) -> str:
    return decode(read_bytes(path), str(path))


@lru_cache(maxsize=16)
def _environment(folder: Path | None) -> jinja2.Environment:
    return ImmutableSandboxedEnvironment(
        loader=_Loader(folder),
        undefined=jinja2.StrictUndefined,
        autoescape=lambda name: ".html" in (name or ""),
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=folder is not None,
        optimized=False,  # it costs more in compiling than it ever saves
    )


def _problem(error: Exception, folder: Path, name: str, context: Mapping[str, Any]) -> Problem:
    # Jinja2 rewrites the traceback so that its frames point at the templates' own lines.
    frames = [(frame.f_code.co_filename, line) for frame, line in walk_tb(error.__traceback__)]
    own = [(file, line) for file, line in frames if Path(file).is_relative_to(folder)]
    places = [(file, line) for file, line in own if not file.endswith(".py")]
    message, remedy = _explained(error, context)
    if not places:
        return Problem(message, Location(str(folder / name)), remedy)
    file, line = places[-1]
    excerpt = "".join(_source(Path(file)).split("\n")[line - 1 : line])
    return Problem(message, Location(file, line), remedy, excerpt)


def _explained(error: Exception, context: Mapping[str, Any]) -> tuple[str, str]:
    match error:
        case jinja2.TemplateSyntaxError():
            return f"the template is not valid Jinja2: {error.message}", "correct this line"
        case jinja2.UndefinedError():
            return f"in the template, {error}", f"it receives: {listed(sorted(context), 40)}"
        case SecurityError():
            return f"the sandbox stopped the template: {error}", "use only the values it receives"
        case jinja2.TemplateNotFound():
            return f"there is no template '{error.name}'", "name one inside the templates folder"
        case RecursionError():
            remedy = f"to reach the built-in template, put {_BUILT_IN_PREFIX} before its name"
            return "the template includes, extends or calls itself without end", remedy
    return f"the template failed: {str(error) or type(error).__name__}", "correct this line"
