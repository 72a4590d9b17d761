"""Names for specifications and scenarios, and file names that are safe on any disk."""

import hashlib
import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from egpgen.support.errors import printable

_MOST_STEM_BYTES = 120
_PLAIN = re.compile(r"[A-Za-z0-9_.,=+-]*")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)")


def specification_names(paths: Sequence[Path]) -> list[str]:
    """Each file's stem, with as much of its path as tells it from the others."""
    whole = [Path(os.path.normpath(path.absolute())) for path in paths]
    by_stem = defaultdict(list)
    for path in whole:
        by_stem[path.stem].append(path)
    names = {}
    for rivals in by_stem.values():
        folders = Counter(path.parent.parts for path in rivals)
        levels = zip(*folders, strict=False)
        common = len(list(takewhile(lambda level: len(set(level)) == 1, levels)))
        for path in rivals:
            last = path.name if folders[path.parent.parts] > 1 else path.stem
            names[path] = printable("/".join([*path.parent.parts[common:], last]))
    return [names[path] for path in whole]


def distinct(names: Sequence[str]) -> list[str]:
    """Joined names can coincide, as a/b with c and a with b/c do. The later ones get a number."""
    taken: dict[str, None] = {}
    for name in names:
        free, number = name, 1
        while free in taken:
            number += 1
            free = f"{name} ({number})"
        taken[free] = None
    return list(taken)


def file_stems(names: Sequence[str]) -> list[str]:
    """A stem for each name, unlike the others even where case and accents' encoding are ignored."""
    stems = [_safe(name) for name in names]
    taken: set[str] = set()
    # A name that needs no change has the first claim.
    for at in sorted(range(len(names)), key=lambda at: stems[at] != names[at]):
        while (folded := _folded(stems[at])) in taken:
            stems[at] = _marked(stems[at], names[at] + stems[at])
        taken.add(folded)
    return stems


def _safe(name: str) -> str:
    stem = name.replace("/", "-")
    if not _PLAIN.fullmatch(stem):
        stem = "".join(map(_safe_character, unicodedata.normalize("NFC", stem)))
    # At the start, a dot hides a file, and the others make it an option or a formula.
    stem = stem.lstrip(".-=+").rstrip(".")
    folded = _folded(stem)
    if _DEVICE.match(folded):
        stem = "_" + stem
    if not stem or folded.endswith(".fixed") or len(stem.encode()) > _MOST_STEM_BYTES:
        return _marked(stem or "scenario", name)
    return stem


def _safe_character(character: str) -> str:
    is_safe = unicodedata.category(character)[0] in "LMN" or _PLAIN.fullmatch(character)
    return character if is_safe else "_"


def _marked(stem: str, name: str) -> str:
    head = stem.encode()[:_MOST_STEM_BYTES].decode(errors="ignore")
    return f"{head}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"


def _folded(stem: str) -> str:
    # Windows compares in upper case, where the dotless ı meets i.
    return unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", stem).upper().casefold())
