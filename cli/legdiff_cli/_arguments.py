"""Read the values of options. A number typed on the command line is exact: 0.3 is 3/10."""

import math

from legdiff.internal import Order, Real
from legdiff_verify import RefusalError
from legdiff_verify.symbolic.internal import parse_number


def number(text: str, option: str) -> Real:
    """An exact number, or infinity."""
    if text.strip().lower() in ("inf", "infinity", "oo", "∞"):
        return math.inf
    try:
        return parse_number(text)
    except RefusalError as error:
        raise RefusalError(f"{option}: {error}") from None


def whole(text: str, option: str) -> int:
    """An integer, however it is written."""
    value = number(text, option)
    if value == math.inf or value != int(value):
        raise RefusalError(f"{option} takes whole numbers, not {text!r}.")
    return int(value)


def floats(text: str, option: str, count: int) -> tuple[float, ...]:
    """This many numbers, with commas between them."""
    parts = text.split(",")
    if len(parts) != count:
        wanted = f"{count} numbers and commas between them" if count > 1 else "one number, as 0.5"
        raise RefusalError(f"{option} takes {wanted}, not {text!r}.")
    try:
        return tuple(float(number(part, option)) for part in parts)
    except OverflowError:
        raise RefusalError(f"{option} {text} is past the range of floats.") from None


def order(text: str) -> Order:
    """The value of --order."""
    in_x, in_y = _pair(text, "--order", "2,0")
    return whole(in_x, "--order"), whole(in_y, "--order")


def smoothness(text: str) -> tuple[Real, Real]:
    """The value of --mu, where one number stands for both axes."""
    in_x, in_y = _pair(text if "," in text else f"{text},{text}", "--mu", "7,7")
    return number(in_x, "--mu"), number(in_y, "--mu")


def _pair(text: str, option: str, example: str) -> tuple[str, str]:
    parts = text.strip("() ").split(",")
    if len(parts) != 2:
        raise RefusalError(f"{option} takes two numbers, as in {option} {example}, not {text!r}.")
    return parts[0], parts[1]
