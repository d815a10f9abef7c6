"""Why a job could not be done. A proof that is wrong is a result, and raises none of these."""

from collections.abc import Sequence

from .diagnostics import Diagnostic


class Error(Exception):
    """The base of all the others."""

    diagnostics: Sequence[Diagnostic] = ()


class FileError(Error, OSError):
    """A file cannot be read or written, or has changed meanwhile."""


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file or folder."""


class InputError(Error, ValueError):
    """A formula has errors, or an input is not what it was given as. `diagnostics` may say where."""


class OptionError(Error, ValueError):
    """There is no such value of an option, or no such pass."""


class OutputError(Error, ValueError):
    """The result cannot be written in that format, for that checker or under that name."""


class NoProofError(Error):
    """A result that has no proof was to be saved."""


class LimitError(Error):
    """The input exceeds the memory limit, or a limit on its numbers."""


class PluginError(Error):
    """A plugin cannot be loaded, or a pass that was asked for by name has failed."""


class StoppedError(Error):
    """The time or the effort ran out before there was any result."""


class ResolintWarning(UserWarning):
    """Something went wrong that the job could do without, such as a pass that nobody asked for."""
