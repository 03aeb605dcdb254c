"""Names that a module loads on first use, so that importing it stays cheap."""

import ast
import inspect
import sys
from collections.abc import Callable
from functools import cache
from typing import Any


def lazy_names(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module, which runs its `if TYPE_CHECKING:` imports on demand."""

    def fetch(name: str) -> Any:
        if name.startswith("__") or name not in _homes(module):
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        home, original = _homes(module)[name]
        return getattr(__import__(home, fromlist=[original]), original)

    return fetch


@cache
def _homes(module: str) -> dict[str, tuple[str, str]]:
    return {
        alias.asname or alias.name: (line.module, alias.name)
        for block in ast.parse(inspect.getsource(sys.modules[module])).body
        if isinstance(block, ast.If)
        for line in block.body
        if isinstance(line, ast.ImportFrom) and line.module
        for alias in line.names
    }
