"""Checks SAT proofs and CNF formulas and makes them smaller.

>>> resolint.check([[1, 2], [1, -2], [-1, 2], [-1, -2]], ["1 0", "0"]).verified
True
"""

from ._call import Progress
from ._inputs import FormulaLike, ProofLike
from ._native import VERSION
from .diagnostics import Diagnostic, Place, Propagation
from .errors import (
    Error,
    FileError,
    InputError,
    LimitError,
    MissingFileError,
    NoProofError,
    OptionError,
    OutputError,
    PluginError,
    ResolintWarning,
    StoppedError,
)
from .jobs import Options, backbone, check, compress, diff, lint, mes, prove, shorten
from .proof import Proof, Step
from .results import (
    Backbone,
    Checked,
    Compressed,
    Difference,
    Figures,
    Linted,
    PassRecord,
    Shortened,
    Subformula,
    Unimplied,
    Verdict,
)

__version__ = VERSION

__all__ = [
    "Backbone",
    "Checked",
    "Compressed",
    "Diagnostic",
    "Difference",
    "Error",
    "Figures",
    "FileError",
    "FormulaLike",
    "InputError",
    "LimitError",
    "Linted",
    "MissingFileError",
    "NoProofError",
    "OptionError",
    "Options",
    "OutputError",
    "PassRecord",
    "Place",
    "PluginError",
    "Progress",
    "Proof",
    "ProofLike",
    "Propagation",
    "ResolintWarning",
    "Shortened",
    "Step",
    "StoppedError",
    "Subformula",
    "Unimplied",
    "Verdict",
    "backbone",
    "check",
    "compress",
    "diff",
    "lint",
    "mes",
    "prove",
    "shorten",
]
