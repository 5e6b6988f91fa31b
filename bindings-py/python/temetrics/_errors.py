"""The exceptions, and the one warning."""


class Error(Exception):
    """Something was refused. The text names the cause, the place and the way out.

    `code` is a stable name for the cause. `offset` (from 0), `line` (from 1; in a data frame, the
    row) and `key` give the place, where they apply.
    """

    def __init__(
        self,
        message: str,
        code: str = "",
        offset: int | None = None,
        line: int | None = None,
        key: str | None = None,
    ) -> None:
        super().__init__(message)
        self.code = code
        self.offset = offset
        self.line = line
        self.key = key


class DecodeError(Error, ValueError):
    """A paste or a capture cannot be read."""


class EncodeError(Error, ValueError):
    """A value or a description cannot go on the wire."""


class PolicyError(Error, ValueError):
    """A policy breaks a rule."""


class TraceError(Error, ValueError):
    """A trace, a sample or its time cannot be used."""


class UsageError(Error, ValueError):
    """An option is wrong, or the input cannot answer the question."""


class ReadError(Error, OSError):
    """A file cannot be read."""


class _NotFoundError(ReadError, FileNotFoundError):
    """The file does not exist."""


class InputWarning(UserWarning):
    """Part of the input was skipped, or is suspect."""


# Tracebacks and pickles then use the public names.
for _class in (Error, *Error.__subclasses__(), InputWarning):
    _class.__module__ = "temetrics"
