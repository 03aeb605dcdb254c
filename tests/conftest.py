import json
import os
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

# The suite runs in two processes, and BLAS threads would only compete with them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_common = {"deadline": None, "database": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("seeded", max_examples=50, derandomize=True, **_common)
settings.register_profile("thorough", max_examples=1000, derandomize=False, **_common)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the command line in this process: cli("ref", "P", 3, "1/2")."""
    from legdiff_cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(int(stop.value.code or 0), *capsys.readouterr())

    return run
