"""How a command ends."""

from enum import IntEnum


class Status(IntEnum):
    """The exit statuses. Those above 3 say nothing about the input or the thing tested."""

    SUCCESS = 0
    WRONG = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERNAL_ERROR = 70  # EX_SOFTWARE of sysexits.h
    OUT_OF_MEMORY = 71  # EX_OSERR
    INTERRUPTED = 130  # as a shell reports SIGINT
    CLOSED_PIPE = 141  # and SIGPIPE


class Abandoned(BaseException):
    """Carries its cause past Typer and Rich, which turn some exceptions into status 1."""
