"""What the widgets share: a theme, a static picture, and resources that the browser asks for."""

import base64
from collections.abc import Iterable
from itertools import islice
from typing import Any

import anywidget
import traitlets

from maple_explore.views import bundle

MESSAGE_BYTES = 8_000_000  # the most that goes to the browser at a time
_RESOURCES_AT_ONCE = 24  # so that the kernel is never long in answering


def with_picture(widget_bundle: Any, text: str, picture: bytes) -> tuple[dict[str, Any], dict[str, Any]]:
    """Add what a viewer without widgets shows to a widget's output."""
    data, metadata = widget_bundle if isinstance(widget_bundle, tuple) else (widget_bundle or {}, {})
    return data | {"text/plain": text, "image/png": base64.b64encode(picture).decode()}, metadata


class FedWidget(anywidget.AnyWidget):
    """A widget that sends its first resources along, so that a small trace plays while the kernel is busy."""

    _css = bundle.stylesheet()
    _first_picture_needs = 4  # resources
    _opening = traitlets.Dict().tag(sync=True)
    theme = traitlets.Enum(("auto", "light", "dark"), "auto").tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        self._last_asked = ("", b"")
        super().__init__(**traits)
        self.on_msg(self._answer)

    def _resource(self, name: str) -> bytes:
        raise NotImplementedError

    def picture(self) -> bytes:
        """The PNG that stands for the widget where widgets do not run."""
        raise NotImplementedError

    def _fitting(self, names: Iterable[str]) -> dict[str, bytes]:
        """The first of these resources, as many as one message holds."""
        resources, room = {}, MESSAGE_BYTES
        for name in islice(names, _RESOURCES_AT_ONCE):
            self._last_asked = (name, content := self._resource(name))
            room -= len(content)
            if room < 0:
                break
            resources[name] = content
        return resources

    def _open_with(self, names: Iterable[str]) -> None:
        resources = self._fitting(names)
        # A page without a kernel never gets the rest, so it needs something else to show.
        picture = self.picture() if len(resources) < self._first_picture_needs else b""
        edition = self._opening.get("edition", 0) + 1
        self._opening = {"edition": edition, "resources": resources, "picture": picture}

    def _answer(self, _widget: object, request: dict[str, Any], _buffers: object) -> None:
        if request["edition"] != self._opening["edition"]:
            return  # the view that asked is being replaced
        if "ahead" in request:
            self.send({"id": request["id"]}, list(self._fitting(request["ahead"]).values()))
            return
        try:
            if self._last_asked[0] != request["name"]:
                self._last_asked = (request["name"], self._resource(request["name"]))
        except Exception as error:
            self.send({"id": request["id"], "error": f"{type(error).__name__}: {error}"})
            raise
        content, start = self._last_asked[1], request["offset"]
        self.send({"id": request["id"], "total": len(content)}, [content[start : start + MESSAGE_BYTES]])

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return with_picture(super()._repr_mimebundle_(**options), repr(self), self.picture())
