"""The unknown constant of `--best`: how it enters the statement, and the answers about it."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._conjecture import Conjecture, substitute
from legdiff_verify.symbolic._result import CheckResult
from legdiff_verify.symbolic._syntax import Binary, Node, Number, Unary
from legdiff_verify.symbolic._vocabulary import degree, variables

ZERO, _ONE = Number(Fraction(0)), Number(Fraction(1))


class Unknown:
    """The statement as `factor` * c >= `need`.

    `direction` is 1 if the least c is sought, and -1 if the greatest is, as it is when the factor
    is nowhere seen to be positive.
    """

    def __init__(self, conjecture: Conjecture, name: str) -> None:
        links = [link for link in conjecture.statement if name in variables(link.difference)]
        if any(name in variables(link.difference) for link in conjecture.conditions):
            raise RefusalError(f"{name} is the unknown constant, so leave it out of the range.")
        if len(links) != 1 or links[0].op == "!=":
            raise RefusalError(
                f"The constant {name} must occur in exactly one comparison, and not with !=."
            )
        (self.link,) = links
        if degree(self.link.difference, [name]) != 1:
            raise RefusalError(f"The statement must be linear in {name}, as in k <= {name}*k^2.")
        gap = Unary("-", self.link.difference) if "<" in self.link.op else self.link.difference
        self.conjecture, self.name, self.direction = conjecture, name, 1
        self.with_zero = conjecture.with_value(name, ZERO)
        self.need: Node = Unary("-", substitute(gap, name, ZERO))
        self.factor: Node = Binary("+", substitute(gap, name, _ONE), self.need)

    @property
    def is_strict(self) -> bool:
        return self.link.op in ("<", ">")

    def with_relation(self, *, strict: bool) -> Conjecture:
        """The conjecture with the constant's comparison made strict, or not."""
        op = "==" if self.link.op == "==" else self.link.op[0] + ("" if strict else "=")
        changed = self.link._replace(op=op)
        links = tuple(changed if each == self.link else each for each in self.conjecture.statement)
        return replace(self.conjecture, statement=links)

    def needs(self, value: str, where: str) -> str:
        op = "=" if self.link.op == "==" else ">=" if self.direction > 0 else "<="
        return f"The statement needs {self.name} {op} {value} {where}."

    def unbounded(self, path: str) -> CheckResult:
        return CheckResult(
            "refuted", f"No {self.name} works: the value needed is unbounded {path}."
        )

    def impossible(self, necessary_bound: str, failure: CheckResult) -> CheckResult:
        """With the value that is needed, it fails where no other value would help."""
        reason = f"No {self.name} works. {necessary_bound} Take that value. {failure.reason}"
        return replace(failure, reason=reason)

    def attained(
        self, proof: CheckResult, value: str, where: str, place: Mapping[str, int | str]
    ) -> CheckResult:
        """The value is enough if equality is allowed, and makes the sides equal at the place."""
        if self.is_strict:
            reason = (
                f"There is no {self._best} {self.name}. With {self.link.op}= it would be "
                f"{value}, but that makes the sides equal {where}."
            )
            return CheckResult("refuted", reason)
        reason = f"The {self._best} {self.name} is {value}, attained {where}."
        return replace(proof, reason=reason, best=value, attained_at=place)

    def approached(
        self, proof: CheckResult, strict: CheckResult, value: str, path: str
    ) -> CheckResult:
        """The value is a limit, and enough. `strict` is the verdict on the strict inequality."""
        reason = f"The {self._best} {self.name} is {value}. "
        if strict.verdict != "proved":
            reason += f"It is approached {path}; whether any point attains it was not decided."
            return strict if self.is_strict else replace(proof, reason=reason, best=value)
        lines = proof.certificate
        if strict.certificate:
            lines += ("and it is strict wherever the constant matters:",)
            lines += tuple("  " + line for line in strict.certificate)
        reason += f"It is not attained, only approached {path}."
        return replace(proof, reason=reason, best=value, certificate=lines)

    @property
    def _best(self) -> str:
        return "only" if self.link.op == "==" else "least" if self.direction > 0 else "greatest"
