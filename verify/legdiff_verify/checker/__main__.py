"""The checker alone, with nothing installed: `python THIS_FOLDER proofs.json`."""

import signal
import sys
from pathlib import Path

if not __package__:
    sys.path.append(str(Path(__file__).resolve().parents[1]))
    __package__ = Path(__file__).resolve().parent.name

from ._replay import Theory, UnreadableError, read
from ._terms import RejectedError


def main(arguments: list[str]) -> int:
    try:
        if len(arguments) != 1:
            raise UnreadableError("Name one file, a proofs.json.")
        theory = Theory()
        for theorem in read(Path(arguments[0])):
            name, statement = theorem["name"], theorem["statement"]
            theory.add(name, statement, theorem["steps"])
            print(f"proved {name}\n  {' '.join(statement.split())}")
            print(f"  from {', '.join(sorted(theory.rests_on[name])) or 'no axiom'}")
    except (RejectedError, UnreadableError) as error:
        print(f"refused: {error}", file=sys.stderr)
        return 1 if isinstance(error, RejectedError) else 2
    return 0


for ending in {"SIGINT", "SIGPIPE"} & vars(signal).keys():  # end quietly, as other tools do
    signal.signal(getattr(signal, ending), signal.SIG_DFL)
sys.exit(main(sys.argv[1:]))
