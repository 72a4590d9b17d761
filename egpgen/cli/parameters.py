"""How a command declares its arguments and options, without loading typer."""

from collections.abc import Sequence


class Argument:
    def __init__(self, *, metavar: str, help: str) -> None:
        self.metavar, self.help = metavar, help


class Option:
    """Without `flags`, it is named after its parameter. The shell completes it to `words`."""

    def __init__(
        self, *flags: str, metavar: str | None = None, help: str, words: Sequence[str] = ()
    ) -> None:
        self.flags, self.metavar, self.help, self.words = flags, metavar, help, words
