"""Turns the values that a caller has into inputs of the native half."""

import operator
import os
from collections.abc import Iterable
from typing import IO, Any, Protocol, SupportsIndex

from ._call import Path
from ._native import Input
from .errors import InputError
from .proof import Proof, Step

Clause = Iterable[SupportsIndex]


class HasClauses(Protocol):
    """Such as PySAT's `CNF`."""

    @property
    def clauses(self) -> Iterable[Clause]: ...


FormulaLike = Path | bytes | IO[str] | IO[bytes] | HasClauses | Iterable[Clause]
ProofLike = Path | bytes | IO[str] | IO[bytes] | Proof | Iterable[str] | Iterable[Step] | Iterable[Clause]


def stored(value: object, name: str) -> Input | None:
    """A path, an open file, or the contents of a file."""
    if isinstance(value, str | os.PathLike):
        return Input.file(value)
    if hasattr(value, "read"):
        contents = value.read()
        return Input.contents(name, contents.encode() if isinstance(contents, str) else contents)
    if isinstance(value, bytes | bytearray | memoryview):
        return Input.contents(name, bytes(value))
    return None


def formula_input(formula: FormulaLike) -> Input:
    if found := stored(formula, "the formula"):
        return found
    if hasattr(formula, "soft") or getattr(formula, "atmosts", None):
        raise InputError("the formula has weights or cardinality constraints, and only clauses are read")
    # Of PySAT's `And` or `Or`, only iterating gives all clauses.
    clauses: Any = formula if isinstance(formula, Iterable) else getattr(formula, "clauses", formula)
    try:
        return Input.clauses(clauses, getattr(formula, "comments", []))
    except ValueError as error:
        raise InputError(str(error)) from None


def proof_input(proof: ProofLike) -> Input:
    if found := stored(proof, "the proof"):
        return found
    if isinstance(proof, Proof):
        return Input.contents("the proof", proof._with_hints())
    if not isinstance(proof, Iterable):
        hint = "; a PySAT solver has one only with `with_proof=True`" if proof is None else ""
        raise TypeError(f"a proof is a path, bytes or a list of steps, not {type(proof).__name__}{hint}")
    steps: list[Any] = list(proof)
    if all(isinstance(step, Step) for step in steps) and any(map(may_need_deletions, steps)):
        steps = with_deletions(steps)
    # A solver has nothing to write if unit propagation refutes the formula.
    return Input.contents("the proof", ("".join(map(line_of, steps)) or "0\n").encode())


def may_need_deletions(step: Step) -> bool:
    return bool(step.witness) or min(step.hints, default=0) <= 0


def with_deletions(steps: list[Step]) -> list[str]:
    """A step by RAT or a witness may hold only once unneeded clauses are gone. Each step keeps its line."""
    last_uses = dict.fromkeys(range(1, steps[0].id), -1)
    for position, step in enumerate(steps):
        last_uses[step.id] = position
        last_uses.update((abs(hint), position) for hint in step.hints if abs(hint) in last_uses)
    deleted_before: list[list[int]] = [[] for _ in range(len(steps) + 1)]
    for clause, position in last_uses.items():
        deleted_before[position + 1].append(clause)
    return [
        f"{step.id - 1} d {' '.join(map(str, clauses))} 0 {step}" if clauses else str(step)
        for step, clauses in zip(steps, deleted_before, strict=False)
    ]


def line_of(step: str | Step | Clause) -> str:
    if isinstance(step, str | Step):
        return str(step).rstrip("\r\n") + "\n"
    if isinstance(step, bytes):
        return line_of(step.decode())
    literals = list(map(operator.index, step))
    if 0 in literals:
        raise InputError(f"the lemma {literals} has a 0, which is no literal")
    return " ".join(map(str, literals)) + " 0\n"
