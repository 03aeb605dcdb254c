"""The paper's theorems as a tool: the best cross, and a bound with no unknown constant."""

from legdiff._planning._plan import Plan, plan

__all__ = ["Plan", "plan"]
