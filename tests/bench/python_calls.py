"""What a call costs beyond its work: the median time of each job on four clauses, beside a subprocess.

usage: python python_calls.py    with the package installed
"""

import shutil
import statistics
import subprocess
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import resolint

SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
PROOF = ["1 0", "0"]


def check_by_subprocess(program: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        formula, proof = Path(folder, "a.cnf"), Path(folder, "a.drat")
        formula.write_text("p cnf 2 4\n" + "".join(f"{first} {second} 0\n" for first, second in SQUARE))
        proof.write_text("\n".join(PROOF) + "\n")
        subprocess.run([program, "check", formula, proof], check=True, capture_output=True)


def main() -> None:
    calls: dict[str, Callable[[], object]] = {
        "`check`": lambda: resolint.check(SQUARE, PROOF),
        "`check` of a wrong proof": lambda: resolint.check(SQUARE[1:], PROOF),
        "`compress` at `fast`": lambda: resolint.compress(SQUARE, PROOF, effort="fast"),
        "`mes`": lambda: resolint.mes([[1], [1, 2]]),
        "`backbone`": lambda: resolint.backbone(SQUARE[1:]),
    }
    if program := shutil.which("resolint"):
        calls["`resolint check` on temporary files"] = lambda: check_by_subprocess(program)
    print("| Call | Milliseconds |\n|---|---|")
    for name, call in calls.items():
        print(f"| {name} | {1e3 * statistics.median(timeit.repeat(call, number=1, repeat=300)):.2f} |")


if __name__ == "__main__":
    main()
