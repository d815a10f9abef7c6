"""A verified proof."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import overload

from . import _native
from ._call import Path, call
from .errors import InputError

STEPS_AT_ONCE = 4096


@dataclass(frozen=True, kw_only=True, slots=True)
class Step:
    """A step as LRAT states it. The formula's clauses have the ids from 1, and the lemmas follow them."""

    id: int
    lemma: list[int]
    hints: list[int]
    """The ids of the clauses that it follows from; a negative one opens the case of a RAT candidate."""
    witness: list[int] = field(default_factory=list)
    """As LPR and LSR write it after the lemma. Mostly empty."""

    def __str__(self) -> str:
        return " ".join(map(str, [self.id, *self.lemma, *self.witness, 0, *self.hints, 0]))


@dataclass(frozen=True)
class Background:
    """What saving needs to know of the job that a result came from."""

    inputs: Sequence[str] = ()
    to: str | None = None
    checker: str | None = None


class Proof(Sequence[Step]):
    """The steps of a proof that the kernel has accepted. The last one derives the empty clause."""

    def __init__(self, kept: _native.Kept, background: Background) -> None:
        self._kept, self._background = kept, background

    def __len__(self) -> int:
        return self._kept.step_count()

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[position] for position in chosen]
        return next(self._steps(chosen, 1))

    def __iter__(self) -> Iterator[Step]:
        for start in range(0, len(self), STEPS_AT_ONCE):
            yield from self._steps(start, STEPS_AT_ONCE)

    def _steps(self, start: int, count: int) -> Iterator[Step]:
        for number, lemma, hints, witness in self._kept.steps(start, start + count):
            yield Step(id=number, lemma=lemma, hints=hints, witness=witness)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Proof) and len(self) == len(other) and all(map(Step.__eq__, self, other))

    def __repr__(self) -> str:
        return f"<resolint.Proof of {len(self)} steps>"

    def save(self, path: Path, *, to: str | None = None, checker: str | None = None) -> int:
        """Writes the proof, checks the file, and gives its length in bytes.

        The extension chooses format and compression, unless `to` names a format. With a `checker`, such as
        "lean" or "cake-lpr", the file is one that it accepts. Without either, those of the job count.
        """
        job = self._background
        options = {"to": to, "checker": checker} if to or checker else {"intended": job.to, "checker": job.checker}
        return int(call("write", options, kept=self._kept, paths=[path, *job.inputs]).fields)

    def to_bytes(self, to: str | None = None) -> bytes:
        """The contents of a file in that format; by default in that of the job, or else in binary with hints."""
        options = {"to": to or self._background.to or self._kept.binary_format()}
        return call("write", options, kept=self._kept).contents or b""

    def _with_hints(self) -> bytes:
        return self.to_bytes(self._kept.binary_format())

    def __reduce__(self) -> tuple[Callable[..., "Proof"], tuple[object, ...]]:
        return _unpickle, (self._kept.formula_name(), self._kept.formula_bytes(), self._with_hints(), self._background)


def _unpickle(name: str, formula: bytes, proof: bytes, background: Background) -> Proof:
    """Nothing makes a `Proof` without a check."""
    inputs = [_native.Input.contents(name, formula), _native.Input.contents("the proof", proof)]
    kept = call("check", {"keep_steps": True}, inputs).kept
    if kept is None:
        raise InputError("the pickled proof is damaged")
    return Proof(kept, background)
