"""The options that say how `legdiff ref` rounds and prints, and its tables of values."""

import math
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import product
from typing import TYPE_CHECKING, Annotated, Any

import typer

from legdiff_cli._output import Status, print_json
from legdiff_cli._ref_source import LANGUAGES, Array, source
from legdiff_cli._ref_tables import Axis, check_rows, ends, limited, print_rows
from legdiff_verify import RefusalError
from legdiff_verify.internal import DIGITS

if TYPE_CHECKING:
    from legdiff_verify.reference import Value

Digits = Annotated[int, typer.Option(help="Significant digits, up to 1000.")]
Round = Annotated[
    str | None, typer.Option(metavar="float64|float32", help="The nearest float, not digits.")
]
Source = Annotated[
    str | None, typer.Option(metavar="c|fortran|python", help="Print arrays, ready to paste.")
]
CsvFlag = Annotated[bool, typer.Option("--csv", help="Print the result as CSV.")]
Interval = Annotated[
    str | None, typer.Option(metavar="A,B", help="In the place of -1,1: as in 0,1 or 0,2*pi.")
]
SEVERAL = "One, a list such as 1,5,9, or a range such as 0:40 or 0:40:2."


@dataclass(frozen=True)
class Output:
    """The options, which are checked before anything is computed."""

    digits: int
    round: str | None
    source: str | None
    csv: bool
    json: bool
    interval: str | None = None

    def __post_init__(self) -> None:
        if self.csv + self.json + (self.source is not None) > 1:
            raise RefusalError("Choose one of --csv, --json and --source.")
        if self.round is not None and self.digits != DIGITS:
            raise RefusalError("Choose one of --digits and --round.")
        if self.source is not None and self.source.lower() not in LANGUAGES:
            raise RefusalError(f"--source is one of {', '.join(LANGUAGES)}, not {self.source!r}.")

    @property
    def ends(self) -> tuple[str, str]:
        return ("-1", "1") if self.interval is None else ends(self.interval)

    @property
    def span(self) -> str:
        return f"[{', '.join(self.ends)}]"

    @property
    def keywords(self) -> dict[str, Any]:
        """The options as a look-up takes them."""
        interval = {} if self.interval is None else {"interval": self.ends}
        return {"digits": self.digits, "round": self.round, **interval}

    def print_rows(self, rows: Sequence[dict[str, Any]]) -> None:
        """A CSV file records its interval, so that `compare` can read it back."""
        if self.csv and self.interval is not None:
            rows = [row | dict(zip("ab", self.ends, strict=True)) for row in rows]
        print_rows(rows, self.csv, self.json)

    def print_source(self, title: str, *arrays: Array) -> None:
        title += f": nearest {self.round}." if self.round else f": {self.digits} digits."
        print(source(str(self.source).lower(), title, arrays, single=self.round == "float32"))

    def print_values(
        self,
        axes: Mapping[str, Axis],
        look_up: Callable[..., "Value"],
        seconds: float,
        *,
        name: str,
        title: str,
    ) -> None:
        """Print one value, or a table over every combination. Source has the name and title."""
        check_rows(math.prod(len(axis.values) for axis in axes.values()))
        rows = limited(
            seconds,
            lambda arguments: dict(zip(axes, arguments, strict=True)) | asdict(look_up(*arguments)),
            product(*(axis.values for axis in axes.values())),
        )
        reasons = [row["reason"] for row in rows if "reason" in row]
        table = any(axis.several for axis in axes.values())
        if reasons and (self.source or not table):
            raise RefusalError(reasons[0])
        if self.source:
            comments = [
                " ".join(f"{key}={row[key]}" for key in axes)
                + " (not certified)" * (not row["certified"])
                for row in rows
            ]
            self.print_source(title, Array(name, [row["value"] for row in rows], comments))
        elif reasons:
            self._print_unsettled(rows, reasons)
        elif self.csv or table:
            self.print_rows(rows)
        elif self.json:
            print_json(rows[0])
        else:
            _print_value(rows[0])

    def _print_unsettled(self, rows: list[dict[str, Any]], reasons: list[str]) -> None:
        keys = [key for key in max(rows, key=lambda row: "hex" in row) if key != "reason"]
        keys += ["bound", "reason"] if self.json else ["bound"]
        rows = [
            {key: row.get(key) for key in keys} | {"value": row["value"] or None} for row in rows
        ]
        self.print_rows(rows)
        count = f"{len(reasons)} of {len(rows)} entries {'has' if len(reasons) == 1 else 'have'}"
        print(f"{count} no value, only a bound on the magnitude. {reasons[0]}", file=sys.stderr)
        raise typer.Exit(Status.UNDECIDED)


def _print_value(row: Mapping[str, Any]) -> None:
    print(row["value"])
    if row["exact"] not in (None, row["value"]):
        print(f"exact: {row['exact']}")
    if not row["certified"]:
        print("not certified: the error near a singular point is estimated, not bounded")
