"""How a name is shown: beta2 as β₂, K_q with a subscript."""

import re

GREEK = dict(
    zip(
        re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
            "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
        ),
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        strict=True,
    )
)
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def split_symbol(symbol: str) -> tuple[str, str]:
    """The base and the subscript."""
    found = re.fullmatch(r"([^\W\d_]+)(?:_(.+)|([0-9]+))?", symbol)
    if not found or (len(found[1]) > 2 and found[1] not in GREEK):
        return symbol, ""
    return GREEK.get(found[1], found[1]), found[2] or found[3] or ""


def plain_symbol(symbol: str) -> str:
    """For places without markup, such as a menu or an axis."""
    base, subscript = split_symbol(symbol)
    return base + ("_" if len(subscript) > 2 and not subscript.isdigit() else "") + subscript.translate(_SUBSCRIPTS)
