"""Hands a job to the native half, and turns its failure into an exception."""

import json
import os
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _native, errors
from .diagnostics import read_diagnostic

Path = str | os.PathLike[str]

# A worker needs nothing but the native half, which it imports from the folder in its first argument.
WORKER = """import sys
sys.path.insert(0, sys.argv.pop(1))
import _native
_native.embed(sys.orig_argv[:6])
sys.exit(_native.main(sys.argv))"""


@dataclass(frozen=True, kw_only=True)
class Progress:
    """News from a running job. `done` and `total` count in the stage's own unit; `total` is 0 if unknown."""

    stage: str
    done: int
    total: int
    status: str


@dataclass
class Answer:
    fields: Any
    kept: _native.Kept | None
    contents: bytes | None


def embed() -> None:
    # On Windows, the interpreter of a virtual environment only starts this one.
    interpreter = getattr(sys, "_base_executable", None) or sys.executable
    _native.embed([interpreter, "-I", "-S", "-c", WORKER, os.path.dirname(_native.__file__)])


def plain(value: Any) -> object:
    """For the options that JSON does not know: NumPy's numbers, and other collections."""
    if isinstance(value, Mapping):
        return dict(value)
    return value.tolist() if hasattr(value, "tolist") else list(value)


def call(
    job: str,
    options: Mapping[str, object],
    inputs: Sequence[_native.Input] = (),
    *,
    kept: _native.Kept | None = None,
    paths: Sequence[Path] = (),
    progress: Callable[[Progress], object] | None = None,
) -> Answer:
    stage = status = ""
    complaints: list[str] = []

    def on_news(kind: str, text: str, done: int, total: int) -> None:
        nonlocal stage, status
        if kind == "warning":
            complaints.append(text)
        elif progress is not None:
            stage = text if kind == "stage" else stage
            status = text if kind == "status" else status
            progress(Progress(stage=stage, done=done, total=total, status=status))

    text, kept, contents = _native.run(job, json.dumps(options, default=plain), inputs, kept, paths, on_news)
    for complaint in dict.fromkeys(complaints):
        warnings.warn(complaint, errors.ResolintWarning, stacklevel=4)
    fields = json.loads(text)
    if isinstance(fields, dict) and "diagnostics" in fields:
        fields["diagnostics"] = [read_diagnostic(diagnostic) for diagnostic in fields["diagnostics"]]
    if isinstance(fields, dict) and "exception" in fields:
        error = getattr(errors, fields["exception"])(fields["message"])
        error.diagnostics = fields["diagnostics"]
        raise error
    return Answer(fields, kept, contents)
