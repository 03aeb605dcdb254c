"""The figures of the paper's Tables 1 to 3, with the digits that it prints."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    """One experiment. `step` is the trapezoid rule's h, and Table 1 has none."""

    delta: str
    n: int
    error_l2: str
    error_c: str
    step: str = ""

    @property
    def errors(self) -> dict[str, str]:
        return {"L2": self.error_l2, "C": self.error_c}


TABLE_1 = (
    Column("1e-7", 16, "2.1e-6", "1.8e-5"),
    Column("1e-8", 25, "8.6e-7", "5.58e-6"),
    Column("1e-9", 28, "3.4e-7", "1.37e-6"),
)
TABLE_2 = (
    Column("1e-7", 16, "1.9e-6", "1.8e-5", step="1e-4"),
    Column("1e-8", 22, "1.6e-6", "1.38e-5", step="8e-5"),
    Column("1e-9", 28, "4.5e-7", "3.14e-6", step="4e-5"),
)
TABLE_3 = (
    Column("1e-7", 19, "4.5e-6", "3.18e-5", step="8e-5"),
    Column("1e-8", 31, "9.65e-7", "4.2e-6", step="2e-5"),
    Column("1e-9", 43, "8.6e-8", "4e-7", step="8e-6"),
)
