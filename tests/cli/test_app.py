import errno
import os
import platform
import re
import subprocess
import sys

import pytest
import typer

import legdiff
from legdiff_cli import _app, main

PLAIN = ["ref", "P", "3", "1/2"]
linux = pytest.mark.skipif(sys.platform != "linux", reason="uses /dev/full")


def command(*arguments, code="", **streams):
    script = f"{code}\nfrom legdiff_cli import main; main()"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    environment = os.environ | {"PYTHONUNBUFFERED": "", "PYTHONWARNINGS": ""}
    line = [sys.executable, "-c", script, *arguments]
    return subprocess.run(line, text=True, env=environment, **streams)


def with_command(body):
    """Code that adds the subcommand `do`."""
    return f"from legdiff_cli._app import app\n@app.command()\ndef do(): {body}"


@pytest.fixture
def add_command(monkeypatch):
    monkeypatch.setattr(_app.app, "registered_commands", [*_app.app.registered_commands])
    monkeypatch.delenv("LEGDIFF_TRACEBACK", raising=False)
    return _app.app.command("do")


def test_version_is_the_packages(cli):
    run = cli("--version")
    assert (run.status, run.out) == (0, f"legdiff {legdiff.__version__}\n")


@linux
@pytest.mark.parametrize("arguments", [PLAIN, ["--help"]])
def test_a_full_disk_is_status_2_with_a_message(arguments):
    with open("/dev/full", "w") as full:  # noqa: PTH123
        run = command(*arguments, stdout=full)
    assert run.returncode == 2
    assert run.stderr == "legdiff: Cannot write to standard output: No space left on device.\n"


def test_no_standard_output_is_status_2(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    assert cli(*PLAIN).status == 2


@pytest.mark.parametrize("arguments", [PLAIN, ["--help"]])
def test_a_closed_pipe_is_quiet_and_no_verdict(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    run = command(*arguments, stdout=writing)
    os.close(writing)
    assert (run.returncode, run.stderr) == (141, "")


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (MemoryError(), 71, "Out of memory"),
        (OSError(errno.ENOMEM, "no"), 71, "Out of memory"),
        (KeyError("k"), 70, "Internal error at test_app.py"),
        (EOFError(), 70, "EOFError"),
        (BrokenPipeError(errno.EPIPE, "gone"), 141, ""),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_a_failure_is_never_a_verdict(cli, add_command, monkeypatch, error, status, message):
    @add_command
    def fail():
        raise error

    run = cli("do")
    assert (run.status, bool(run.err)) == (status, bool(message))
    assert message in run.err
    assert "Traceback" not in run.err
    monkeypatch.setenv("LEGDIFF_TRACEBACK", "1")
    assert status == 130 or "Traceback" in cli("do").err


def test_a_broken_installation_is_no_verdict():
    run = command(*PLAIN, code="import sys; sys.modules['numpy'] = None")
    assert run.returncode == 70
    assert "numpy" in run.stderr


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs glibc")
def test_a_library_that_exits_gives_no_verdict():
    run = command("do", code=with_command("import ctypes; ctypes.CDLL(None).exit(1)"))
    assert run.returncode == 71


def test_raw_warnings_stay_hidden():
    body = "import logging, numpy; logging.getLogger('a').warning('b'); print(numpy.log(0))"
    run = command("do", code=with_command(body))
    assert (run.returncode, run.stdout, run.stderr) == (0, "-inf\n", "")


def test_click_is_never_left_to_find_and_expand_the_arguments(monkeypatch):
    """It expands patterns on Windows, and only where it is given no arguments."""
    given = []
    monkeypatch.setattr(sys, "argv", ["legdiff", "check", "x*x"])
    monkeypatch.setattr(typer.core.TyperGroup, "main", lambda _, args, **__: given.append(args))
    main()
    assert given == [["check", "x*x"]]


@pytest.mark.parametrize("words", ["", "test", "diff", "ref gauss"])
def test_help_shows_no_type_beside_a_flag(cli, words):
    shown = cli(*words.split(), "--help").out
    assert "--help" in shown
    assert not re.search(r"<bool|BOOL", shown)
