"""The text that a model was read from, kept so that the model can be pickled."""
from __future__ import annotations

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from . import _native


def _content(path: str) -> bytes | None:
    try:
        return Path(path).read_bytes() if os.path.isfile(path) else None
    except OSError:
        return None


@dataclass(frozen=True)
class Source:
    text: bytes | None  # None if it is the file `name`
    name: str
    constants: dict[str, tuple[int, int]]
    folder: str  # the working directory
    files: dict[str, bytes | None]  # all that it read, by the paths that it used

    @staticmethod
    def read(text: bytes | None, name: str, constants: dict[str, tuple[int, int]]) -> tuple[_native.Model, Source]:
        model = _native.read_model(text, name, constants)
        paths = model.files() + ([name] if text is None else [])
        return model, Source(text, name, constants, os.getcwd(), {path: _content(path) for path in paths})

    def read_again(self) -> _native.Model:
        """Where the files have moved or changed, it reads their old contents from a temporary folder."""
        if all(content is not None and _content(path) == content for path, content in self.files.items()):
            return _native.read_model(self.text, self.name, self.constants)
        with tempfile.TemporaryDirectory() as root:
            def moved(path: str) -> str:
                whole = os.path.join(self.folder, path)
                os.makedirs(root + os.path.abspath(os.path.dirname(whole)), exist_ok=True)
                return root + os.path.abspath(whole)

            for path, content in self.files.items():
                if content is not None:
                    Path(moved(path)).write_bytes(content)
            model = _native.read_model(self.text, moved(self.name), self.constants)
            for path in model.files():
                if not path.startswith(root) and _content(path) != self.files.get(path):
                    raise OSError(f"{path} has changed since the model was read, which names it by its whole path")
            return model
