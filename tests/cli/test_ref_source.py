"""What `ref --source` writes is compiled and run, and must hold the nearest floats."""

import re
import shutil
import subprocess

import numpy as np
import pytest

LOOK_UPS = {
    "radau_5_weights": "radau 5 --interval 0,2*pi",
    "lobatto_4_matrix": "matrix 4 --nodes lobatto",
    "legendre_p": "P 2:3 -1:1:1/3 --m 2",
    "coefficients": "coefficient exp(x)/3 0:40:8",
}


def in_c(tables, sizes):
    places = {name: "[i / 4][i % 4]" if "matrix" in name else "[i]" for name in sizes}
    loops = (
        f'for (int i = 0; i < {size}; i++) printf("%.17g ", {name}{places[name]});'
        for name, size in sizes.items()
    )
    return f"#include <stdio.h>\n{tables}\nint main(void) {{ {' '.join(loops)} }}\n"


def in_fortran(tables, sizes):
    uses = [f"use {module}" for module in re.findall(r"^module (\w+)", tables, re.MULTILINE)]
    prints = [f"print *, dble({f'transpose({n})' if 'matrix' in n else n})" for n in sizes]
    return "\n".join([tables, "program main", *uses, *prints, "end program main\n"])


COMPILERS = {
    "c": ("gcc", "main.c", in_c, ["-std=c99", "-pedantic-errors"]),
    "fortran": ("gfortran", "main.f90", in_fortran, ["-std=f2008", "-Werror"]),
}


def nearest_floats(cli, command, kind):
    found = cli("ref", *command.split(), "--round", kind, "--json").json
    if isinstance(found, list):
        return np.array([row["value"] for row in found], dtype=kind)
    return np.array(found.get("matrix") or found["weights"], dtype=kind).ravel()


@pytest.mark.parametrize("language", [*COMPILERS, "python"])
@pytest.mark.parametrize("options", ["--digits 40", "--round float64", "--round float32"])
def test_source_compiles_to_the_nearest_floats(cli, tmp_path, language, options):
    kind = "float32" if "32" in options else "float64"
    wanted = {name: nearest_floats(cli, command, kind) for name, command in LOOK_UPS.items()}
    tables = "".join(
        cli("ref", *f"{command} {options} --source {language}".split()).out
        for command in LOOK_UPS.values()
    )
    if language == "python":
        exec(tables, names := {})
        found = np.concatenate([np.ravel(names[name]) for name in wanted]).astype(kind)
    else:
        compiler, file, program, flags = COMPILERS[language]
        if not shutil.which(compiler):
            pytest.skip(f"{compiler} is not installed")
        (tmp_path / file).write_text(program(tables, {n: len(v) for n, v in wanted.items()}))
        subprocess.run([compiler, *flags, file, "-o", "main"], cwd=tmp_path, check=True)
        found = np.array(subprocess.check_output([tmp_path / "main"]).split(), dtype=float)
    assert found.tolist() == np.concatenate(list(wanted.values())).tolist()


def test_an_expression_stays_inside_its_comment(cli):
    lines = cli("ref", "coefficient", "x\n+\n1", 0, "--source", "python").out.splitlines()
    assert lines[0].startswith("# ")
    assert "x + 1" in lines[0]


def test_source_says_which_entries_are_not_certified(cli):
    assert "(not certified)" in cli("ref", "coefficient", "log(1+x)", 1, "--source", "c").out
