"""How much memory there is, for refusing work that cannot fit."""

import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_ROOT = Path("/")
_LIMIT_FILES = {"cgroup2": "memory.max", "cgroup": "memory.limit_in_bytes"}


def total_memory() -> int:
    """Return the bytes that this process may use, by the machine, its cgroups and JupyterHub."""
    import psutil

    stated = [os.environ.get("MEM_LIMIT", ""), *map(_text, _limit_files())]
    return min([psutil.virtual_memory().total, *filter(None, map(_bytes, stated))])


def _text(path: Path) -> str:
    try:
        return path.read_text("utf-8", "surrogateescape")
    except OSError:
        return ""


def _bytes(limit: str) -> int:
    """Return a size such as ``1073741824`` or ``1.5G``, and 0 for anything else, such as ``max``."""
    size = re.fullmatch(r"([0-9]{1,30}(?:\.[0-9]+)?) ?([KMGT]?)I?B?", limit.strip().upper())
    return int(float(size[1]) * 1024 ** " KMGT".index(size[2] or " ")) if size else 0


def _limit_files() -> Iterator[Path]:
    """Yield the limits of the process's cgroup and of its ancestors, any of which binds it."""
    groups = {}
    for controllers, group in re.findall(r"(?m)^\d+:([^:\n]*):(.*)", _text(_ROOT / "proc/self/cgroup")):
        if not controllers or "memory" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(group)
    mounts = re.findall(
        r"(?m)^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) ", _text(_ROOT / "proc/self/mountinfo")
    )
    usual = [("/", "/sys/fs/cgroup", "cgroup2"), ("/", "/sys/fs/cgroup/memory", "cgroup")]
    for top, mount, version in mounts or usual:
        # A container's mount shows only the part of the tree below ``top``.
        group = groups.get(version, PurePosixPath(top))
        inner = group.relative_to(top) if group.is_relative_to(top) else PurePosixPath()
        for folder in (inner, *inner.parents):
            yield _ROOT / mount.lstrip("/") / folder / _LIMIT_FILES[version]
