"""The memory limit, on made-up /proc and /sys trees."""

import psutil
import pytest

from maple_explore.graphs import memory

V1 = "36 32 0:33 {} /sys/fs/cgroup/memory rw,relatime - cgroup cgroup rw,memory\n"
V2 = "42 32 0:39 {} /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw\n"


@pytest.fixture
def host(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "_ROOT", tmp_path)
    monkeypatch.delenv("MEM_LIMIT", raising=False)

    def limit_with(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return memory.total_memory()

    return limit_with


@pytest.mark.parametrize(
    ("groups", "mounts", "limits"),
    [
        ("0::/a/b", V2.format("/"), {"a/b/memory.max": 5000, "a/memory.max": "max", "c/memory.max": 9}),
        ("0::/a/b", V2.format("/"), {"a/b/memory.max": 7000, "a/memory.max": 5000}),
        ("0::/", V2.format("/"), {"memory.max": 5000}),
        ("0::/pod/a", V2.format("/pod"), {"a/memory.max": 5000}),
        ("", "", {"memory.max": 5000}),
        ("5:cpu:/c\n4:memory:/a/b\n0::/", V1.format("/"), {"memory/a/b/memory.limit_in_bytes": 5000}),
        ("4:cpu,memory:/a/b", V1.format("/"), {"memory/a/memory.limit_in_bytes": 5000}),
        ("4:memory:/docker/a", V1.format("/docker/a"), {"memory/memory.limit_in_bytes": 5000}),
    ],
)
def test_the_tightest_cgroup_of_the_process_binds(host, groups, mounts, limits):
    files = {f"sys/fs/cgroup/{name}": f"{limit}\n" for name, limit in limits.items()}
    assert host({"proc/self/cgroup": groups, "proc/self/mountinfo": mounts, **files}) == 5000


@pytest.mark.parametrize(("text", "limit"), [("5000", 5000), ("1.5M", 3 << 19), ("", 0), ("0", 0), ("x", 0)])
def test_the_limit_of_jupyterhub(host, monkeypatch, text, limit):
    monkeypatch.setenv("MEM_LIMIT", text)
    assert host({}) == (limit or psutil.virtual_memory().total)
