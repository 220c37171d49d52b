"""Any text in what pdflatex sets without a package, and how wide it will be."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple


class Glyph(NamedTuple):
    source: str
    width: float  # in ems, of Computer Modern


# Rounded up from the font's metrics.
_WIDTHS = {
    0.28: "!',.:;[]`il", 0.31: "fj", 0.334: " -", 0.37: "I", 0.4: "()trs", 0.45: "cez",
    0.5: "?$*/0123456789ago{}", 0.53: "Jkqvxy", 0.56: "Sbdhnpu", 0.63: "ZL", 0.69: "FEP",
    0.74: "BCTwR", 0.79: "AHNUVXYD&+=@KOQG", 0.84: "#%m", 0.92: "M", 1.03: "W",
}  # fmt: skip
_SYMBOLS = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ϵ": "epsilon",
    "ζ": "zeta", "η": "eta", "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu",
    "µ": "mu", "ν": "nu", "ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma", "ς": "varsigma",
    "τ": "tau", "υ": "upsilon", "φ": "varphi", "ϕ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega",
}  # fmt: skip
_WIDE_SYMBOLS = {
    "Γ": "Gamma", "Δ": "Delta", "∆": "Delta", "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi",
    "Σ": "Sigma", "Υ": "Upsilon", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega", "≤": "leq", "≥": "geq",
    "±": "pm", "×": "times", "≈": "approx", "√": "surd", "·": "cdot", "\\": "backslash",
    "~": "sim",
}  # fmt: skip
_GLYPHS = {
    **{
        char: Glyph("\\" + char if char in "&%$#{}" else char, width)
        for width, chars in _WIDTHS.items()
        for char in chars
    },
    **{char: Glyph(f"$\\{name}$", 0.7) for char, name in _SYMBOLS.items()},
    **{char: Glyph(f"$\\{name}$", 0.85) for char, name in _WIDE_SYMBOLS.items()},
    **{char: Glyph(f"${char}$", 0.78) for char in "<>|"},
    **{
        char: Glyph(f"\\{name}{{}}", 1.02)
        for char, name in zip("ßæÆœŒøØłŁ…", "ss ae AE oe OE o O l L ldots".split(), strict=True)  # noqa: SIM905
    },
    "_": Glyph(r"\_", 0.5),
    "^": Glyph(r"\^{}", 0.5),
    '"': Glyph(r"\texttt{\char34}", 0.53),
    "`": Glyph(r"\`{}", 0.5),
    "∞": Glyph(r"$\infty$", 1.0),
    "→": Glyph(r"$\rightarrow$", 1.0),
    "°": Glyph(r"$^\circ$", 0.5),
    "−": Glyph("$-$", 0.78),
    "⁻": Glyph("$^-$", 0.72),
    "⁺": Glyph("$^+$", 0.72),
    "–": Glyph("--", 0.5),
    "—": Glyph("---", 1.0),
    "£": Glyph(r"\pounds{}", 0.77),
    "€": Glyph(r"\texteuro{}", 0.78),
    "¥": Glyph(r"\textyen{}", 0.75),
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
                    "`'^~=u.\"rHvc", strict=True))  # fmt: skip
_SCRIPTS = {"<super>": "^", "<sub>": "_"}
# TeX would join these into a dash or a quotation mark.
_LIGATURE = re.compile(r"(?<=-)(?=-)|(?<=')(?=')|(?<=,)(?=,)")


@cache
def _glyph(char: str) -> Glyph | None:
    if char in _GLYPHS:
        return _GLYPHS[char]
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        letter = "\\" + base if base in "ij" else base
        return Glyph(f"\\{_ACCENTS[marks[0]]}{{{letter}}}", max(_GLYPHS[base].width, 0.5))
    form, plain = unicodedata.decomposition(char).split(" ")[0], unicodedata.normalize("NFKC", char)
    if form in _SCRIPTS and plain.isascii() and plain.isalnum():
        return Glyph(f"${_SCRIPTS[form]}{{{plain}}}$", 0.85 * len(plain))
    return None


def _romanised(char: str) -> str:
    from anyascii import anyascii

    text = anyascii(char)
    if text and text.isprintable():
        return text
    # Joiners, variation selectors and loose accents have no look of their own.
    silent = unicodedata.category(char) in ("Cf", "Mn", "Mc", "Me", "Lm", "Sk")
    return "" if silent else f"U+{ord(char):04X}"


def settable(text: str) -> str:
    """With what the fonts lack in Latin letters: 失業 as ShiYe, and an emoji by its name."""
    text = unicodedata.normalize("NFC", text)
    return "".join(char if _glyph(char) else _romanised(char) for char in text)


def _glyphs(text: str) -> list[Glyph]:
    return [glyph for char in text if (glyph := _glyph(char))]


def source(text: str) -> str:
    """Of text that is `settable`."""
    return "{}".join(
        "".join(glyph.source for glyph in _glyphs(part)) for part in _LIGATURE.split(text)
    )


def width(text: str) -> float:
    """In ems, and rather too much than too little: a space is wider after punctuation."""
    return sum(glyph.width for glyph in _glyphs(text)) + 0.12 * len(re.findall(r"[.:?!]\W? ", text))
