"""Terms and normal forms back to text that the checker reads."""

from typing import Any

from legdiff_verify.checker.internal import Apply, Lambda, Real, Term, free_names, substitute


def plain_name(name: str, taken: set[str]) -> str:
    """The name that a renamed binder once had, or a near one that is free."""
    stem, sort = name.rpartition("#")[2].removesuffix("()"), "()" * name.endswith("()")
    while stem + sort in taken:
        stem += "_"
    return stem + sort


def show(term: Term) -> str:
    match term:
        case int():
            return str(term) if term >= 0 else f"({term})"
        case str():
            return term
        case Lambda(names, body):
            taken, new = free_names(term), dict[str, str]()
            for name in names:
                taken.add(new.setdefault(name, plain_name(name, taken)))
            listed = ", ".join(name.removesuffix("()") for name in new.values())
            return f"lambda {listed}: {show(substitute(body, new))}"
        case Apply("all", (Lambda((name,), _) as body,)) if name.endswith("()"):
            return f"all_functions({show(body)})"
        case Apply("+", (x, Apply("*", (-1, y)))):
            return f"({show(x)} - {show(y)})"
        case Apply("*", (x, Apply("inverse", (y,)))):
            return f"({show(x)}/{show(y)})"
        case Apply("exp", (Apply("*", (y, Apply("ln", (x,)))),)):
            return f"({show(x)}**{show(y)})"
        case Apply("at most", (x, y)):
            return f"({show(x)} <= {show(y)})"
        case Apply("+" | "*" | "and" | ">" | ">=" | "==" as sign, (x, y)):
            return f"({show(x)} {sign} {show(y)})"
        case Apply(head, arguments):
            return f"{head.removesuffix('()')}({', '.join(map(show, arguments))})"


def show_real(total: Real) -> str:
    """The same text for the same normal form, in every process."""
    summands = []
    for (atoms, exponent), number in total:
        factors = sorted(show_atom(atom) for atom, power in atoms for _ in range(power))
        factors += [f"exp({show_real(exponent)})"] if exponent else []
        summands.append("*".join([str(number)] * (number != 1 or not factors) + factors))
    return " + ".join(sorted(summands)) or "0"


def show_atom(atom: Any) -> str:
    if isinstance(atom, str):
        return atom
    return f"{atom[0].removesuffix('()')}({', '.join(map(show_real, atom[1:]))})"
