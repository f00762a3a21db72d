"""The progress bar, which appears only once a run has lasted a second."""

import warnings
from typing import Any, Literal

ProgressSetting = bool | Literal["auto"]
_REFRESH_SECONDS = 0.2
_UNITS = (("years", 365.25 * 86_400), ("days", 86_400), ("h", 3_600), ("min", 60))


def duration(seconds: float) -> str:
    """A time to about two digits, in a unit that suits it."""
    unit, length = next(((unit, length) for unit, length in _UNITS if seconds >= 2 * length), ("s", 1))
    count = seconds / length
    return f"{count:.0f} {unit}" if 10 <= count < 1e4 else f"{count:.2g} {unit}"


class Progress:
    def __init__(self, setting: ProgressSetting) -> None:
        delays = {"auto": 1.0, True: 0.0, False: float("inf")}
        if setting not in delays:
            raise ValueError(f"progress must be 'auto', True or False, not {setting!r}.")
        self._due = delays[setting]
        self._bar: Any = None

    @property
    def is_on(self) -> bool:
        return self._due < float("inf")

    def is_due(self, seconds: float) -> bool:
        return seconds >= self._due

    def show(self, seconds: float, fraction: float, status: str) -> None:
        self._due = seconds + _REFRESH_SECONDS
        if self._bar is None:
            with warnings.catch_warnings(action="ignore"):  # about a notebook without widgets
                from tqdm.auto import tqdm
            self._bar = tqdm(
                total=1, desc=status, leave=False, bar_format="{desc} |{bar}| {percentage:3.0f}%"
            )
        self._bar.n = fraction
        self._bar.set_description_str(f"{seconds:.0f} s, {status}")

    def close(self) -> None:
        if self._bar is not None:
            self._bar.n = 1  # a notebook keeps an unfinished bar, in red
            self._bar.close()
