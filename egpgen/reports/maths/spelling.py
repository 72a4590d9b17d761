"""Spells notation as plain text, MathML and LaTeX."""

import re
from collections.abc import Callable

from markupsafe import Markup, escape

from egpgen.reports.escaping import latex_in_maths
from egpgen.reports.maths.notation import (
    GAP,
    SIGNS,
    Cases,
    Fence,
    Group,
    Node,
    Pair,
    Root,
    Row,
    Sign,
    Stack,
    Symbol,
    is_tall,
    pieces,
)
from egpgen.support.errors import printable

_TRAILING = (",", ":")  # These take a space only after them.
_TEXT_PAIRS = {"subscript": "{}[{}]", "power": "{}^{}", "fraction": "{} / {}", "big": "{}{{{}}} "}
_LATEX_PAIRS = {
    "subscript": "{}_{{{}}}",
    "power": "{{{}}}^{{{}}}",
    "fraction": r"\frac{{{}}}{{{}}}",
    "big": "{}_{{{}}}",
}
_ELEMENTS = {"subscript": "msub", "power": "msup", "fraction": "mfrac", "big": "munder"}
_FONTS = {"decision": "textit", "index": "textit", "set": "textsf"}
_BREAK = r"\allowbreak"
_BARE = re.compile("number [0-9.]+|(decision|index) [A-Za-z]")  # These need no font in LaTeX.
_ORDINARY = "∞…ℝℤλ%"


class Maths:
    """A formula, as a template receives it. No character of a user's acts as markup in it."""

    def __init__(self, node: Node) -> None:
        self._node = node

    @property
    def text(self) -> str:
        return _text(self._node)

    @property
    def mathml(self) -> Markup:
        """Several elements, because browsers do not break lines within one."""
        parts = (f'<math displaystyle="true">{_mathml(part)}</math>' for part in pieces(self._node))
        return Markup("<wbr>".join(parts))

    @property
    def latex(self) -> str:
        """For a document that defines \\codepoint."""
        return "\n".join(_lines(self._node, lambda text, font: latex_in_maths(text, font, True)))

    @property
    def katex(self) -> str:
        """For Markdown's viewers, which have every character but do not break lines."""
        return " ".join(_lines(self._node, latex_in_maths)).replace(_BREAK, "")


def _text(node: Node) -> str:
    match node:
        case Symbol():
            text = printable(node.text)
            return text if node.style in ("word", "number") or _is_plain(text) else f"`{text}`"
        case Sign(text, is_infix):
            return f"{' ' * (text not in _TRAILING)}{text} " if is_infix else text
        case Row():
            return "".join(map(_text, node.items))
        case Fence("()", Cases()) | Group(Cases()):
            return _text(node.inner)
        case Fence():
            return f"{node.ends[0]}{_text(node.inner)}{node.ends[1]}"
        case Group() | Root():
            return f"{'√' * isinstance(node, Root)}({_text(node.inner)})"
        case Pair():
            return _TEXT_PAIRS[node.kind].format(_text(node.first), _text(node.second))
        case Stack():
            return " ".join(map(_text, node.lines))
    return f"({'; '.join(f'{_text(value)} {_text(when)}' for value, when in node.branches)})"


def _is_plain(name: str) -> bool:
    return not re.search(r"[^\w.\x80-\U0010ffff]", name)


def _mathml(node: Node, is_small: bool = False) -> str:
    def within(element: str, *nodes: Node, is_small: bool = is_small) -> str:
        return f"<{element}>{''.join(_mathml(part, is_small) for part in nodes)}</{element}>"

    match node:
        case Symbol():
            return _symbol_element(node)
        case Sign():
            return _sign_element(node, is_small)
        case Row():
            return within("mrow", *node.items)
        case Fence(ends, inner):
            stretch = f'stretchy="{str(is_tall(inner)).lower()}" lspace="0" rspace="0"'
            opening, closing = (f"<mo {stretch}>{end}</mo>" for end in ends)
            return f"<mrow>{opening}{_mathml(inner, is_small)}{closing}</mrow>"
        case Group() | Root():
            return within("msqrt" if isinstance(node, Root) else "mrow", node.inner)
        case Pair(kind, first, second):
            second_part = _mathml(second, is_small or kind != "fraction")
            return f"<{_ELEMENTS[kind]}>{_mathml(first, is_small)}{second_part}</{_ELEMENTS[kind]}>"
        case Stack():
            rows = "".join(f"<mtr>{within('mtd', line)}</mtr>" for line in node.lines)
            return f"<mtable>{rows}</mtable>"
    rows = "".join(f"<mtr>{within('mtd', a)}{within('mtd', b)}</mtr>" for a, b in node.branches)
    return f'<mrow><mo>{{</mo><mtable class="cases">{rows}</mtable></mrow>'


def _symbol_element(symbol: Symbol) -> str:
    """Not mtext, which a browser takes for part of the sign beside it."""
    text = escape(printable(symbol.text))
    return (
        f"<mn>{text}</mn>"
        if symbol.style == "number"
        else f'<mi class="{symbol.style}">{text}</mi>'
    )


def _sign_element(sign: Sign, is_small: bool) -> str:
    if sign == GAP:
        return '<mspace width=".3em"></mspace>'
    if sign.text in _ORDINARY:
        return f"<mi>{sign.text}</mi>"
    if sign.text in ("∑", "max", "min"):
        return f'<mo lspace="0" rspace=".2em">{sign.text}</mo>'
    # A piece ends with its sign, which a browser would take for a postfix one, without space.
    after = 0 if not sign.is_infix else 0.25 if sign.text.isalpha() or not is_small else 0.1
    before = after * (sign.text not in _TRAILING)
    return f'<mo stretchy="false" lspace="{before}em" rspace="{after}em">{escape(sign.text)}</mo>'


def _lines(node: Node, spell: Callable[[str, str], str]) -> list[str]:
    def latex(node: Node) -> str:
        match node:
            case Symbol() if _BARE.fullmatch(f"{node.style} {node.text}"):
                return node.text
            case Symbol():
                return spell(node.text, _FONTS.get(node.style, "text"))
            case Sign():
                return _latex_sign(node)
            case Row():
                return " ".join(map(latex, node.items))
            case Fence(ends, inner):
                # Unlike \left and \right, these let a line break between them.
                left, right = (r"\biggl", r"\biggr") if is_tall(inner) else ("", "")
                opening, closing = (_latex_sign(Sign(end, False)) for end in ends)
                return f"{left}{opening} {latex(inner)} {right}{closing}"
            case Group() | Root():
                return r"\sqrt" * isinstance(node, Root) + f"{{{latex(node.inner)}}}"
            case Pair():
                return _LATEX_PAIRS[node.kind].format(latex(node.first), latex(node.second))
            case Stack():
                return r"\substack{" + r" \\ ".join(map(latex, node.lines)) + "}"
        rows = r" \\ ".join(f"{latex(value)} & {latex(when)}" for value, when in node.branches)
        return rf"\begin{{cases}} {rows} \end{{cases}}"

    return [latex(part) for part in pieces(node)]


def _latex_sign(sign: Sign) -> str:
    if sign == GAP:
        return r"\;"
    if sign.text in SIGNS:
        return SIGNS[sign.text][0]
    if sign.text == ":":
        return r"\colon"
    if sign.text.isalpha():
        return rf"\mathrel{{\text{{{sign.text}}}}}"
    return f",{_BREAK}" if sign.text == "," else sign.text
