"""Start a process that cannot outlive this one, however this one ends.

The child cannot be left to notice: it may be deep in C code that holds the interpreter's lock.
It is also put out of reach of Ctrl-C, which z3 would take for itself. The parent gets the
interrupt, and cuts the tether.
"""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from subprocess import DEVNULL, PIPE, Popen

if sys.platform == "win32":
    import ctypes
    import struct
    from ctypes import wintypes

    _EXTENDED_LIMITS, _KILL_ON_JOB_CLOSE, _SET_QUOTA_AND_TERMINATE = 9, 0x2000, 0x0101

    def start(
        command: Sequence[str], environment: Mapping[str, str], tether: ExitStack
    ) -> Popen[bytes]:
        """Windows ends a job's processes when its last handle closes, and we hold the only one."""
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = wintypes.HANDLE
        job = wintypes.HANDLE(kernel.CreateJobObjectW(None, None))
        tether.callback(kernel.CloseHandle, job)
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION: two times, the flags, and limits that stay 0.
        size = 144 if struct.calcsize("P") == 8 else 112
        limits = struct.pack("qqI", 0, 0, _KILL_ON_JOB_CLOSE).ljust(size, b"\0")
        kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, size)
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        child = Popen(
            command, stdin=PIPE, stdout=PIPE, stderr=PIPE, env=environment, creationflags=flags
        )
        tether.callback(_end, child)
        handle = wintypes.HANDLE(kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, child.pid))
        kernel.AssignProcessToJobObject(job, handle)
        kernel.CloseHandle(handle)
        return child

else:
    import signal

    _WATCHDOG = "import os; os.read(0, 1); os.killpg(0, 9)"

    def start(
        command: Sequence[str], environment: Mapping[str, str], tether: ExitStack
    ) -> Popen[bytes]:
        """The child joins the group of a watchdog, which kills the group when our pipe closes."""
        watchdog = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _WATCHDOG],
            stdin=PIPE,
            stdout=DEVNULL,
            stderr=DEVNULL,
            process_group=0,
        )
        tether.enter_context(watchdog)
        tether.callback(_end_group, watchdog.pid)
        child = Popen(
            command,
            stdin=PIPE,
            stdout=PIPE,
            stderr=PIPE,
            env=environment,
            process_group=watchdog.pid,
        )
        tether.callback(_end, child)
        return child

    def _end_group(leader: int) -> None:
        with suppress(ProcessLookupError, PermissionError):  # macOS refuses a group of zombies
            os.killpg(leader, signal.SIGKILL)


def _end(child: Popen[bytes]) -> None:
    child.kill()
    child.wait()
