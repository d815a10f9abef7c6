"""Turns the values that a caller has into inputs of the native half."""

import operator
import os
from collections.abc import Iterable
from typing import Any, Protocol, SupportsIndex

from ._call import Path
from ._native import Input
from .errors import InputError
from .proof import Proof, Step

Clause = Iterable[SupportsIndex]


class HasClauses(Protocol):
    """Such as PySAT's `CNF`."""

    @property
    def clauses(self) -> Iterable[Clause]: ...


FormulaLike = Path | bytes | HasClauses | Iterable[Clause]
ProofLike = Path | bytes | Proof | Iterable[str] | Iterable[Step] | Iterable[Clause]


def stored(value: object, name: str) -> Input | None:
    """A path, or the contents of a file."""
    if isinstance(value, str | os.PathLike):
        return Input.file(value)
    if isinstance(value, bytes | bytearray | memoryview):
        return Input.contents(name, bytes(value))
    return None


def formula_input(formula: FormulaLike) -> Input:
    if found := stored(formula, "the formula"):
        return found
    if hasattr(formula, "soft") or getattr(formula, "atmosts", None):
        raise InputError("the formula has weights or cardinality constraints, and only clauses are read")
    clauses: Any = getattr(formula, "clauses", formula)
    try:
        return Input.clauses(clauses, getattr(formula, "comments", []))
    except ValueError as error:
        raise InputError(str(error)) from None


def proof_input(proof: ProofLike) -> Input:
    if found := stored(proof, "the proof"):
        return found
    if isinstance(proof, Proof):
        return Input.contents("the proof", proof.to_bytes())
    if not isinstance(proof, Iterable):
        hint = "; a PySAT solver has one only with `with_proof=True`" if proof is None else ""
        raise TypeError(f"a proof is a path, bytes or a list of steps, not {type(proof).__name__}{hint}")
    steps: Iterable[Any] = proof
    # A solver has nothing to write if unit propagation refutes the formula.
    return Input.contents("the proof", ("".join(map(line_of, steps)) or "0\n").encode())


def line_of(step: str | Step | Clause) -> str:
    if isinstance(step, str | Step):
        return str(step).rstrip("\r\n") + "\n"
    if isinstance(step, bytes):
        return line_of(step.decode())
    literals = list(map(operator.index, step))
    if 0 in literals:
        raise InputError(f"the lemma {literals} has a 0, which is no literal")
    return " ".join(map(str, literals)) + " 0\n"
