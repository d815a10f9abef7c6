"""What is said about a place in a formula or proof."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True, kw_only=True)
class Place:
    """Lines and columns count from 1, and are `None` in a binary file."""

    message: str
    file: str
    offset: int
    line: int | None
    column: int | None
    width: int | None


@dataclass(frozen=True, kw_only=True)
class Propagation:
    """Where unit propagation gets stuck in a step that fails."""

    assumed: list[int]
    implied: list[int]
    units: list[int]
    unit_count: int


@dataclass(frozen=True, kw_only=True)
class Diagnostic(Place):
    """An error, a warning or a finding. `resolint explain CODE` says more about its code."""

    code: str
    severity: Literal["error", "warning", "info", "hint"]
    help: str | None
    propagation: Propagation | None
    gain: int
    fixes: list[str]
    related: list[Place]

    def __str__(self) -> str:
        place = f"byte {self.offset}" if self.line is None else f"{self.line}:{self.column}"
        return f"{self.file}:{place}: {self.severity}[{self.code}]: {self.message}"


def read_diagnostic(fields: dict[str, Any]) -> Diagnostic:
    stuck = fields["propagation"]
    fields["propagation"] = stuck and Propagation(**stuck)
    fields["related"] = [Place(**place) for place in fields["related"]]
    return Diagnostic(**fields)
