"""JSON text into nodes. The standard parser judges the syntax; a scan adds the positions."""

import json
import re

from egpgen.spec.nodes import Entries, Items, Node, Scalar, Source, TreeBuilder
from egpgen.support.errors import InputError, Problems

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[][{}]|[^][{}\s,:"]+')


def read_json(text: str, source: Source, problems: Problems) -> Node | None:
    if not text.strip():
        return None
    try:
        json.loads(text, parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        message = f"this is not JSON: {error.msg}"
        remedy = "check the commas, quotes and brackets here"
        if text[error.pos :].startswith(("//", "/*", "#")):
            remedy = "remove the comment, which JSON does not allow, or use YAML"
        elif re.compile(r",\s*[]}]").match(text, max(text.rfind(",", 0, error.pos + 1), 0)):
            remedy = "remove the comma after the last item"
        problem = source.problem(error.lineno - 1, error.colno - 1, message, remedy)
        raise InputError(problem) from None
    except RecursionError:
        pass  # The scan below meets the nesting limit, and says where.
    tree = TreeBuilder(problems)
    for line, content in enumerate(source.lines):
        for match in _TOKEN.finditer(content):
            token, column = match[0], match.start()
            if token in ("{", "["):
                tree.open((Entries if token == "{" else Items)(source, line, column))
            elif token in ("}", "]"):
                tree.close()
            elif token.startswith('"'):
                tree.add(Scalar(json.loads(token), source, line, column))
            else:
                tree.add(Scalar(token, source, line, column, is_null=token == "null"))
    return tree.root
