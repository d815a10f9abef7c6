"""A verified proof."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, overload

from . import _native
from ._call import Path, call
from .errors import InputError

STEPS_AT_ONCE = 4096


class Step(NamedTuple):
    """A step as LRAT states it. The formula's clauses have the ids from 1, and the lemmas follow them."""

    id: int
    lemma: list[int]
    hints: list[int]
    """The ids of the clauses that it follows from; a negative one opens the case of a RAT candidate."""
    witness: list[int]
    """As LPR and LSR write it after the lemma. Mostly empty."""

    def __str__(self) -> str:
        return " ".join(map(str, [self.id, *self.lemma, *self.witness, 0, *self.hints, 0]))


class Proof(Sequence[Step]):
    """The steps of a proof that the kernel has accepted. The last one derives the empty clause."""

    def __init__(self, kept: _native.Kept) -> None:
        self._kept = kept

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
        return Step(*self._kept.steps(chosen, chosen + 1)[0])

    def __iter__(self) -> Iterator[Step]:
        for start in range(0, len(self), STEPS_AT_ONCE):
            yield from map(Step._make, self._kept.steps(start, start + STEPS_AT_ONCE))

    def __repr__(self) -> str:
        return f"<resolint.Proof of {len(self)} steps>"

    def save(self, path: Path, *, to: str | None = None, checker: str | None = None) -> int:
        """Writes the proof, checks the file, and gives its length in bytes.

        The extension chooses format and compression, unless `to` names a format. With a `checker`, such as
        "lean" or "cake-lpr", the file is one that it accepts.
        """
        return int(call("write", {"to": to, "checker": checker}, kept=self._kept, paths=[path]).fields)

    def to_bytes(self, to: str | None = None) -> bytes:
        """The contents of a file in that format; by default binary LRAT, or its form for witnesses."""
        return call("write", {"to": to or self._kept.binary_format()}, kept=self._kept).contents or b""

    def __reduce__(self) -> tuple[Callable[[str, bytes, bytes], "Proof"], tuple[str, bytes, bytes]]:
        return _unpickle, (self._kept.formula_name(), self._kept.formula_bytes(), self.to_bytes())


def _unpickle(name: str, formula: bytes, proof: bytes) -> Proof:
    """Nothing makes a `Proof` without a check."""
    inputs = [_native.Input.contents(name, formula), _native.Input.contents("the proof", proof)]
    kept = call("check", {"keep_steps": True}, inputs).kept
    if kept is None:
        raise InputError("the pickled proof is damaged")
    return Proof(kept)
