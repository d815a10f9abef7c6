"""The jobs.

A formula is a path, an open file or its bytes, a list of clauses or a PySAT `CNF`. A proof is a path, a file,
a `Proof`, or a list of lines, of `Step`s or of lemmas. Each job also takes the keywords of `Options`.
"""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from ._call import Answer, Path, Progress, call, embed
from ._inputs import FormulaLike, ProofLike, formula_input, proof_input
from ._native import Input
from .proof import Background, Proof
from .results import (
    Backbone,
    Checked,
    Compressed,
    Difference,
    Figures,
    Linted,
    PassRecord,
    ReadFormula,
    Shortened,
    Subformula,
    Unimplied,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Options(TypedDict, total=False):
    """All but the last two are the settings of `resolint.toml`. Times are seconds, and memory is in MiB."""

    effort: Literal["fast", "default", "max"] | None
    objective: Literal["size", "resolutions", "length", "bytes"] | None
    passes: str | Sequence[str] | None
    seed: int | None
    jobs: int | None
    time_limit: float | None
    memory_limit: int | None
    strict: bool | None
    max_findings: int | None
    severity: Mapping[str, str] | None
    plugin_time_limit: float | None
    plugin_memory_limit: int | None
    plugins: Path | Sequence[Path] | None
    progress: Callable[[Progress], object] | None


def _run(job: str, inputs: Sequence[Input], options: Options, **own: object) -> Answer:
    for name in options.keys() - Options.__optional_keys__:
        raise TypeError(f"{job}() got an unexpected keyword argument {name!r}")
    plugins, progress = options.pop("plugins", None) or [], options.pop("progress", None)
    if isinstance(passes := options.get("passes"), str):
        options["passes"] = passes.split(",")
    if options.get("time_limit") == math.inf:
        del options["time_limit"]
    if plugins:
        embed()
    settings = {name.replace("_", "-"): value for name, value in options.items() if value is not None}
    paths = [plugins] if isinstance(plugins, str | os.PathLike) else list(plugins)
    return call(job, {"settings": settings, **own}, inputs, paths=paths, progress=progress)


def _inputs(formula: FormulaLike, proof: ProofLike | None) -> list[Input]:
    return [formula_input(formula)] + ([] if proof is None else [proof_input(proof)])


def _files(*inputs: object) -> list[str]:
    return [os.path.abspath(value) for value in inputs if isinstance(value, str | os.PathLike)]


def _with_proof(answer: Answer, background: Background) -> dict[str, Any]:
    fields = {**answer.fields, "proof": answer.kept and Proof(answer.kept, background)}
    for name in ("figures", "before", "trimmed", "after"):
        if fields.get(name):
            fields[name] = Figures(**fields[name])
    if "passes" in fields:
        fields["passes"] = [PassRecord(**record) for record in fields["passes"]]
    return fields


def check(
    formula: FormulaLike,
    proof: ProofLike,
    *,
    all_steps: bool = False,
    keep_steps: bool = False,
    **options: Unpack[Options],
) -> Checked:
    """Checks a proof in any format. `all_steps` also checks the unused steps of DRAT, from the first on.

    With `keep_steps`, a verified result has the `proof`, with hints.
    """
    inputs = [formula_input(formula), proof_input(proof)]
    answer = _run("check", inputs, options, all_steps=all_steps, keep_steps=keep_steps)
    return Checked(**_with_proof(answer, Background(_files(formula, proof))))


def compress(
    formula: FormulaLike,
    proof: ProofLike,
    *,
    to: str | None = None,
    checker: str | None = None,
    **options: Unpack[Options],
) -> Compressed:
    """Checks a proof and makes it smaller, for the format `to` or for a `checker`.

    By default a proof with hints is made small for LRAT, and one without for a pack.
    """
    inputs = [formula_input(formula), proof_input(proof)]
    answer = _run("compress", inputs, options, to=to, checker=checker)
    return Compressed(**_with_proof(answer, Background(_files(formula, proof), to, checker)))


def prove(
    formula: FormulaLike, *, to: str | None = None, checker: str | None = None, **options: Unpack[Options]
) -> Compressed:
    """Solves a formula, and gives a compressed proof or a model."""
    answer = _run("prove", _inputs(formula, None), options, to=to, checker=checker)
    return Compressed(**_with_proof(answer, Background(_files(formula), to, checker)))


def shorten(formula: FormulaLike, proof: ProofLike | None = None, **options: Unpack[Options]) -> Shortened:
    """Searches for the shortest resolution proof, starting from `proof` if one is given."""
    answer = _run("shorten", _inputs(formula, proof), options)
    return Shortened(**_with_proof(answer, Background(_files(formula, proof))))


def mes(formula: FormulaLike, *, certify: bool = False, **options: Unpack[Options]) -> Subformula:
    """Removes the clauses that the others imply. `certify` also checks that no more can go."""
    answer = _run("mes", _inputs(formula, None), options, certify=certify)
    return Subformula(**answer.fields, _formula=ReadFormula(answer.kept), _background=Background(_files(formula)))


def backbone(formula: FormulaLike, **options: Unpack[Options]) -> Backbone:
    """Finds the literals that are true in every model."""
    return Backbone(**_run("backbone", _inputs(formula, None), options).fields)


def diff(old: FormulaLike, new: FormulaLike, **options: Unpack[Options]) -> Difference:
    """Says what an edit of a formula has changed in meaning."""
    fields = _run("diff", [formula_input(old), formula_input(new)], options).fields
    for way in ("added", "lost"):
        fields[way] = [Unimplied(**clause) for clause in fields[way]]
    return Difference(**fields)


def lint(formula: FormulaLike, proof: ProofLike | None = None, **options: Unpack[Options]) -> Linted:
    """Finds what is wrong or redundant in a formula, and in its proof if one is given."""
    return Linted(**_run("lint", _inputs(formula, proof), options).fields)
