"""One-line messages on stderr, with the library's keyword arguments written as options."""

import re
import sys

_WORDS = "header|columns|delimiter|comments|bipartite|encoding|member|format"  # keywords only before "="
_WORDS += "|threshold|absolute|weight|mutual|fold|connected|containing|overlap"
_NAMES = "check_counts|max_bytes|max_vertices|max_depth|max_events|min_size|time_limit|node_limit"
_VALUE = r"""True|False|-?\d+(?:\.\d+)?|"[^"]*"|'[^']*'|\([^()]*\)"""
_ARGUMENT = re.compile(rf"(?<![\w/'\"-])((?:{_WORDS})(?==)|(?:{_NAMES})(?=[= ]|\.(?!\w)))(?:=({_VALUE})?)?")


def _option(match: re.Match[str]) -> str:
    name, value = match[1].replace("_", "-"), match[2]
    if value in ("True", "False") and name == "header":
        return f"--header {int(value == 'True')}"
    if value in ("True", "False"):
        return f"--{name}" if value == "True" else f"--no-{name}"
    if value and value.startswith("("):
        value = value[1:-1].replace(", ", ",")
    return f"--{name} {value}" if value else f"--{name}"


def printable(text: str) -> str:
    """The text without the control characters that a file could use to steer a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def tell(kind: str, message: str) -> None:
    line = " ".join(_ARGUMENT.sub(_option, message).splitlines())
    print(f"{kind}: {printable(line)}", file=sys.stderr)


def describe(error: Exception) -> str:
    if hasattr(error, "format_message"):  # a mistake in the arguments, found by typer
        context = getattr(error, "ctx", None)
        command = context.command_path if context else "maple-explore"
        return f"{error.format_message().rstrip('.')}. See '{command} --help'."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return str(error) or "There is not enough memory. Use a smaller graph or a larger machine."
    if isinstance(error, ValueError | OSError | RuntimeError | ImportError):
        return str(error)
    return f"{type(error).__name__}: {error}. This is a bug; set MAPLE_EXPLORE_TRACEBACK=1 to see where."
