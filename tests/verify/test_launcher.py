import contextlib
import os
import signal
import subprocess
import sys
import threading

import flint
import pytest

from legdiff_verify import RefusalError, check
from legdiff_verify.internal import Worker, WorkerDiedError, command_line, interruptible
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._prover._solver import solve

posix = pytest.mark.skipif(os.name != "posix", reason="uses signals and named pipes")


def test_one_process_answers_until_it_dies_and_then_another_does():
    with Worker() as worker:
        first = worker.call("os:getpid")
        with pytest.raises(RuntimeError, match="ZeroDivisionError"):
            worker.call("operator:truediv", 1, 0)
        with pytest.raises(MemoryError):
            worker.call("builtins:bytearray", 2**62)
        with pytest.raises(RefusalError, match="Choose from"):
            worker.call("legdiff_verify:ref", "Q")
        assert worker.call("os:getpid") == first != os.getpid()
        with pytest.raises(WorkerDiedError, match="exited with status 0") as death:
            worker.call("builtins:exec", "import os; print('adieu'); os._exit(0)", {})
        assert death.value.last_words == "adieu"
        assert worker.call("os:getpid") != first
        with pytest.raises(TimeoutError):
            worker.call("time:sleep", 600, timeout=0.01)
        assert not worker.running


def test_printing_and_reading_do_not_disturb_the_answers(tmp_path, monkeypatch, capsys):
    noise = "import os; os.write(1, b'\\x80 banner\\n' * 20000 + b'no end'); os.write(2, b'\\xff')"
    (tmp_path / "sitecustomize.py").write_text(noise)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with Worker(echo=True) as worker:
        assert worker.call("os:write", 1, b"hello" * 10**5) > 0
        assert worker.call("os:read", 0, 9) == b""
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "banner" in printed.err
    assert "hello" in printed.err
    assert check("k^2 >= k", "k >= 0").verdict == "proved"


# The worker and a child of its own hold a pipe open, and the sum never lets go of Python's lock.
STUCK = """
import subprocess, sys
pipe = open('pipe', 'w')
subprocess.Popen(['sleep', '100'], stdout=pipe)
print('stuck', file=pipe, flush=True)
sum(range(10**10))
"""
PARENT = f"""
import signal
from legdiff_verify.internal import Worker
signal.signal(signal.SIGINT, signal.default_int_handler)
with Worker() as worker:
    worker.call('builtins:exec', {STUCK!r}, {{}})
"""


@posix
@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM", "SIGINT"])
def test_nothing_outlives_the_parent(name, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    command = [sys.executable, "-c", PARENT]
    with (
        subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as parent,
        (tmp_path / "pipe").open() as pipe,
    ):
        assert pipe.readline() == "stuck\n"
        parent.send_signal(getattr(signal, name))
        closed = threading.Thread(target=pipe.read, daemon=True)
        closed.start()
        closed.join(30)
        assert not closed.is_alive()
    assert parent.returncode == -getattr(signal, name)


@pytest.mark.parametrize(
    ("ending", "status"),
    [
        (WorkerDiedError(-9, ""), 71),
        (MemoryError(), 71),
        (RuntimeError("AttributeError"), 70),
        (WorkerDiedError(-6, "gmp: overflow in mpz type"), 3),
    ],
)
def test_only_the_provers_own_limits_leave_it_undecided(cli, monkeypatch, ending, status):
    def call(*_, **__):
        raise ending

    monkeypatch.setattr(Worker, "call", call)
    assert cli("check", "1 < 2").status == status


@posix
def test_z3_leaves_an_interrupt_to_python():
    x, y, z = (gen + 1 for gen in flint.fmpq_mpoly_ctx.get(("x", "y", "z")).gens())
    noticed = []
    before = signal.signal(signal.SIGINT, lambda *_: noticed.append(True))
    solve([0], [(x, ">")], integers=True, seconds=60)  # loads z3
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with contextlib.suppress(StuckError):
        solve([0, 1, 2], [(x**3 + y**3 - z**3, "==")], integers=True, seconds=0.6)
    timer.join()
    signal.signal(signal.SIGINT, before)
    assert noticed


def test_an_interrupt_that_is_swallowed_is_raised_again():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt), interruptible(), contextlib.suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@posix
def test_a_command_line_is_read_back_by_the_shell():
    words = ["a b", "f(1, [2])", "-1,3", "x*x", "$HOME", 'say "so"', "it's", ""]
    line = command_line(["printf", "%s\n", *words])
    shown = subprocess.run(line, shell=True, capture_output=True, text=True).stdout
    assert shown.splitlines() == words


def test_a_command_line_has_only_quotes_that_windows_knows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert command_line(["python", "-c", "f(1); g", r"C:\a b"]) == r'python -c "f(1); g" "C:\a b"'
