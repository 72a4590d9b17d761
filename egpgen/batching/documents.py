"""Each scenario's specification, with its values and with the files that this machine has."""

from collections.abc import Callable, Mapping
from pathlib import Path

from egpgen.batching.jobs import Input, Task
from egpgen.model.reuse import Memory
from egpgen.spec import loading
from egpgen.spec.declarations import Document
from egpgen.spec.nodes import Scalar


class Documents:
    """`parsed` has those read already, by path. Another specification clears the `memory`."""

    def __init__(
        self, parsed: Mapping[str, Document], locate: Callable[[Input], str], memory: Memory
    ) -> None:
        self._parsed, self._locate, self._memory = dict(parsed), locate, memory
        self._located: tuple[tuple[Input, ...], Document] | None = None

    def of(self, task: Task) -> Document:
        own = tuple(file for file in task.inputs if file.name not in task.swapped)
        if self._located is None or self._located[0] != own:
            self._located = own, self._with_files_here(own)
            self._memory.clear()
        document = loading.with_parameters(self._located[1], task.parameters)
        if task.lambda_ is not None:
            document = loading.with_lambda(document, task.lambda_)
        swaps = {f.name: self._spelt(f) for f in task.inputs if f.name and f.name in task.swapped}
        return loading.with_tables(document, swaps) if swaps else document

    def _with_files_here(self, inputs: tuple[Input, ...]) -> Document:
        own, *others = inputs
        if own.path not in self._parsed:
            self._parsed[own.path] = loading.load_file(Path(self._locate(own)))
        document = self._parsed[own.path]
        tables, base = dict(document.tables), document.base
        for file in others:
            if file.name is not None:
                table = tables[file.name]
                tables[file.name] = table._replace(file=self._moved(table.file, file))
            elif file.role == "base":
                base = self._moved(base, file)
        return document._replace(tables=tables, base=base)

    def _moved(self, node: Scalar | None, file: Input) -> Scalar | None:
        return node and Scalar(self._spelt(file), node.source, node.line, node.column)

    def _spelt(self, file: Input) -> str:
        """Its path in letters, where the locale gives bytes: the reverse of `system_name`."""
        return self._locate(file).encode(errors="surrogateescape").decode(errors="replace")
