"""The error for a file that cannot be read as a graph."""


class GraphFormatError(ValueError):
    """A file does not hold one unambiguous graph.

    Attributes
    ----------
    cause : str
        What is wrong, and the option or change that settles it.
    line : int or None
        The line, counted from 1, where one is to blame.
    path : str or None
        The file, followed by the member's name if it is an archive.
    """

    def __init__(self, cause: str, line: int | None = None, path: str | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line
        self.path = path

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.path, f"line {self.line}" if self.line else None]))
        return f"{place}: {self.cause}" if place else self.cause
