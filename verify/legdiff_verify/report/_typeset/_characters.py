"""The character that each LaTeX command stands for."""


def _table(pairs: str) -> dict[str, str]:
    words = pairs.split()
    return dict(zip(words[::2], words[1::2], strict=True))


LETTERS = _table(r"""
    \alpha α \beta β \gamma γ \delta δ \epsilon ϵ \varepsilon ε \zeta ζ \eta η \theta θ \iota ι
    \kappa κ \lambda λ \mu μ \nu ν \xi ξ \pi π \rho ρ \sigma σ \tau τ \upsilon υ \phi ϕ \varphi φ
    \chi χ \psi ψ \omega ω \ell ℓ \partial ∂
""")
UPRIGHT = _table(r"""
    \Gamma Γ \Delta Δ \Theta Θ \Lambda Λ \Xi Ξ \Pi Π \Sigma Σ \Phi Φ \Psi Ψ \Omega Ω
    \infty ∞ \emptyset ∅ \ldots … \dots … \cdots ⋯ \% % \# # \_ _ ! ! . . / /
""")
RELATIONS = _table(r"""
    = = \lt < \gt > < < > > \le ≤ \leq ≤ \ge ≥ \geq ≥ \ne ≠ \neq ≠ \approx ≈ \asymp ≍ \equiv ≡
    \sim ∼ \preceq ⪯ \succeq ⪰ \in ∈ \notin ∉ \subset ⊂ \subseteq ⊆ \to → \rightarrow →
    \Rightarrow ⇒ \Leftrightarrow ⇔ \wedge ∧ \vee ∨ \mid ∣
""")
CONNECTIVES = frozenset([r"\Rightarrow", r"\Leftrightarrow", r"\wedge", r"\vee"])
OPERATORS = _table(r"""
    + + - − \pm ± \cdot ⋅ \times × \cup ∪ \cap ∩ \setminus ∖ \neg ¬ \bmod mod * ∗ : : , , ; ;
    \forall ∀ \exists ∃ \prime ′
""")
FENCES = _table(r"""
    ( ( ) ) [ [ ] ] \{ { \} } | | \| ‖ \vert | \Vert ‖ \lfloor ⌊ \rfloor ⌋ \lceil ⌈ \rceil ⌉
    \langle ⟨ \rangle ⟩
""")
LARGE = _table(r"\sum ∑ \prod ∏ \int ∫ \iint ∬ \bigcup ⋃")
ACCENTS = _table(r"\tilde ˜ \widetilde ˜ \bar ¯ \overline ¯ \hat ˆ \widehat ˆ \dot ˙")
NAMES_WITH_LIMITS = frozenset([r"\max", r"\min", r"\sup", r"\inf", r"\lim"])
NAMES = frozenset(rf"\{name}" for name in ("log", "ln", "exp", "sin", "cos", "tan", "deg"))
SPACES = {r"\,": 0.17, r"\:": 0.22, r"\;": 0.28, "\\ ": 0.33, r"\quad": 1, r"\qquad": 2, r"\!": 0}
ALPHABETS = {
    r"\mathbb": _table("N ℕ Z ℤ Q ℚ R ℝ C ℂ"),
    r"\mathcal": _table("D 𝒟 O 𝒪 N 𝒩"),
}
