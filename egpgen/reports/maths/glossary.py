"""What all the formulas of one specification share."""

from collections import defaultdict
from collections.abc import Sequence

from egpgen.reports.maths.notation import Node, Style, word
from egpgen.spec.declarations import Document


class Glossary:
    """What a specification's names stand for, and the columns that its formulas read."""

    def __init__(self, document: Document, most_items: int | None) -> None:
        self.tables, self.most_items = document.tables, most_items
        self.styles: dict[str, Style] = {
            **dict.fromkeys(document.parameters, "data"),
            **dict.fromkeys([*document.tables, *document.sets], "set"),
            **dict.fromkeys([*document.variables, *document.expressions], "decision"),
        }
        self.columns: dict[str, dict[str, None]] = defaultdict(dict)
        self.indices: set[str] = set()

    def is_ambiguous(self, column: str) -> bool:
        owners = sum(column in columns for columns in self.columns.values())
        return owners > 1 or column in self.styles or column in self.indices

    def shortened(self, items: Sequence[object]) -> tuple[int, list[Node]]:
        """How many items to show, and what stands for the rest."""
        kept = min(len(items), self.most_items or len(items))
        return kept, [word(f"({len(items) - kept:,} more)")] * (kept < len(items))
