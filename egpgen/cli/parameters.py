"""How a command declares its arguments and options, without loading typer."""


class Argument:
    def __init__(self, *, metavar: str, help: str) -> None:
        self.metavar, self.help = metavar, help


class Option:
    """Without `flags`, it is named after its parameter. The shell completes a `metavar` of a|b."""

    def __init__(self, *flags: str, metavar: str | None = None, help: str) -> None:
        self.flags, self.metavar, self.help = flags, metavar, help
