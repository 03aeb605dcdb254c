import os
import stat
import subprocess
import sys

import numpy as np
import pytest

from legdiff.io import diff
from legdiff.io.internal import atomic_write

posix = pytest.mark.skipif(os.name != "posix", reason="needs modes and /dev/fd")


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o750])
def test_a_rewritten_file_keeps_its_mode_and_its_draft_is_private(tmp_path, mode):
    path = tmp_path / "out.csv"
    path.write_text("old")
    path.chmod(mode)
    with atomic_write(path) as stream:
        assert stat.S_IMODE(os.fstat(stream.fileno()).st_mode) == 0o600
        stream.write(b"new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)


@posix
def test_a_new_file_has_the_mode_of_any_other(tmp_path):
    (tmp_path / "plain").write_text("")
    with atomic_write(tmp_path / "ours"):
        pass
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "plain").stat().st_mode


@posix
@pytest.mark.parametrize("linked", [False, True])
def test_an_open_descriptor_is_appended_to(tmp_path, linked):
    log, link = tmp_path / "log", tmp_path / "link"
    log.write_text("earlier\n")
    with log.open("a") as shell:
        link.symlink_to(f"/dev/fd/{shell.fileno()}")
        with atomic_write(link if linked else link.readlink()) as stream:
            stream.write(b"ours\n")
        shell.write("later\n")
    assert log.read_text() == "earlier\nours\nlater\n"


@posix
def test_a_users_settings_change_no_plot_and_standard_output_erases_no_log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [(x, y, 1e-7 * x * x * y) for x in range(6) for y in range(5)]
    np.savetxt("data.txt", rows, header="x y 挠度", encoding="utf-8")  # The font lacks these.
    diff("data.txt", order=(1, 0), plot="plain.png")
    (tmp_path / "matplotlibrc").write_text(
        "axes.formatter.use_mathtext: True\ntext.usetex: True\nfont.family: absent\nno.key: 1\n"
    )
    (tmp_path / "log").write_text("earlier\n")
    script = (
        "import os, legdiff.io\n"
        "legdiff.io.diff('data.txt', order=(1, 0), plot='styled.png', output='/dev/stdout')\n"
        "import matplotlib\n"
        "assert matplotlib.rcParams['text.usetex'] and os.environ['MPLBACKEND'] == 'absent'\n"
    )
    with (tmp_path / "log").open("a") as log:
        done = subprocess.run(
            [sys.executable, "-c", script],
            stdout=log,
            stderr=subprocess.PIPE,
            env=os.environ | {"MPLBACKEND": "absent"},
        )
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "plain.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "styled.png").read_bytes() == (tmp_path / "plain.png").read_bytes()
    assert (tmp_path / "log").read_text().startswith("earlier\nx,y,derivative,std\n")


def test_the_report_leaves_loading_matplotlib_to_the_same_mechanism():
    script = "import sys, legdiff_verify.report._figures; assert 'matplotlib' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)
