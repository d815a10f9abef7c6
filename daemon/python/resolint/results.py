"""What the jobs give. Every result can be pickled."""

from collections.abc import Callable
from dataclasses import dataclass, field

from . import _native
from ._call import Path, call
from .diagnostics import Diagnostic
from .errors import NoProofError
from .proof import Background, Proof


@dataclass(frozen=True, kw_only=True)
class Figures:
    """How large a proof is. The size is resolutions plus literals, and the length is core plus resolutions."""

    lemmas: int
    resolutions: int
    size: int
    core: int
    length: int
    peak_live: int | None = None


@dataclass(frozen=True, kw_only=True)
class PassRecord:
    """What a pass gained and cost. The last four counts are of its runs."""

    name: str
    runs: int
    gain: int
    work: int
    seconds: float
    error: str | None
    cut_off_by_time: int
    cut_off_by_work: int
    dropped: int
    without_offer: int


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """True only if it is verified, so that `assert resolint.check(...)` means what it says."""

    verified: bool
    """The kernel has checked the proof down to the empty clause."""
    diagnostics: list[Diagnostic] = field(default_factory=list)
    proof: Proof | None = None

    def __bool__(self) -> bool:
        return self.verified

    def save(self, path: Path, *, to: str | None = None, checker: str | None = None) -> int:
        """As `Proof.save`."""
        if self.proof is not None:
            return self.proof.save(path, to=to, checker=checker)
        if self.verified:
            raise NoProofError("the steps were not kept; check with `keep_steps=True`")
        errors = (str(found) for found in self.diagnostics if found.severity == "error")
        error = NoProofError(f"there is no proof to save: {next(errors, 'the formula is satisfiable')}")
        error.diagnostics = self.diagnostics
        raise error


@dataclass(frozen=True, kw_only=True)
class Checked(Verdict):
    format: str
    figures: Figures | None


@dataclass(frozen=True, kw_only=True)
class Solved(Verdict):
    model: list[int] | None = None
    """From a job that had no proof to start from, if the formula is satisfiable."""

    @property
    def satisfiable(self) -> bool | None:
        """`None` after a wrong proof, which says nothing about its formula."""
        return False if self.verified else self.model is not None or None


@dataclass(frozen=True, kw_only=True)
class Compressed(Solved):
    """Only a verified result has a proof and figures."""

    objective: str | None = None
    before: Figures | None = None
    trimmed: Figures | None = None
    after: Figures | None = None
    passes: list[PassRecord] = field(default_factory=list)
    stopped: bool = False
    """The time limit ended the search."""


@dataclass(frozen=True, kw_only=True)
class Shortened(Solved):
    length: int | None = None
    lower_bound: int | None = None
    optimal: bool = False
    stopped: bool = False


class ReadFormula:
    """Keeps the formula's text, from which `Subformula.save` cuts clauses."""

    def __init__(self, kept: _native.Kept | None) -> None:
        assert kept is not None
        self.kept = kept

    def __reduce__(self) -> tuple[Callable[[str, bytes], "ReadFormula"], tuple[str, bytes]]:
        return _unpickle, (self.kept.formula_name(), self.kept.formula_bytes())


def _unpickle(name: str, contents: bytes) -> ReadFormula:
    return ReadFormula(call("read", {}, [_native.Input.contents(name, contents)]).kept)


@dataclass(frozen=True, kw_only=True)
class Subformula:
    """The kernel has checked that the kept clauses imply the removed ones."""

    kept: list[list[int]]
    removed: list[list[int]]
    removed_indices: list[int]
    """Positions in the formula, from 0."""
    undecided_count: int
    """How many of the kept clauses, or groups, may still be redundant."""
    minimal: bool
    satisfiable: bool | None
    stopped: bool
    _formula: ReadFormula = field(repr=False, compare=False)
    _background: Background = field(repr=False, compare=False)

    def save(self, path: Path) -> int:
        """Writes the formula's text without the removed clauses, and gives the length in bytes."""
        options = {"removed_indices": self.removed_indices}
        return int(call("write", options, kept=self._formula.kept, paths=[path, *self._background.inputs]).fields)


@dataclass(frozen=True, kw_only=True)
class Backbone:
    satisfiable: bool
    literals: list[int]
    """Those that are true in every model."""
    names: list[str]
    """The same literals, with the names that comments give their variables."""
    undecided: list[int]
    complete: bool


@dataclass(frozen=True, kw_only=True)
class Unimplied:
    """A clause of one formula that the other does not imply."""

    index: int
    literals: list[int]
    example: list[str]
    """The true variables, by name or number, of a model of the other formula that falsifies the clause."""


@dataclass(frozen=True, kw_only=True)
class Difference:
    equivalent: bool
    added: list[Unimplied]
    lost: list[Unimplied]
    became_forced: list[int]
    ceased_forced: list[int]
    complete: bool

    def __bool__(self) -> bool:
        raise TypeError("a difference is neither true nor false; ask for `.equivalent`")


@dataclass(frozen=True, kw_only=True)
class Linted:
    """True only if no diagnostic is an error."""

    diagnostics: list[Diagnostic]
    verified: bool | None
    """`None` if no proof was given."""
    stopped: bool

    def __bool__(self) -> bool:
        return all(found.severity != "error" for found in self.diagnostics)
