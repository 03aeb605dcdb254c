"""A subset of a mathematics font, for the page to carry with it.

Without such a font a browser cannot stretch roots, sums or brackets, and misplaces scripts.
STIX Two Math is under the SIL Open Font License; its notice stays in the subset's name table.
"""

import base64
import html
import io
import re
from importlib.metadata import distribution

from fontTools import subset
from fontTools.ttLib import TTFont

_FILE = "ziamath/fonts/STIXTwoMath-Regular.ttf"
# A browser draws each one-letter name from the italic alphabets, and adds the root sign itself.
_IMPLIED = (*range(0x1D434, 0x1D468), 0x210E, *range(0x1D6E2, 0x1D71C), 0x221A)


def embedded_font(page: str) -> str:
    """The data URI of a font with every character of the page's formulas."""
    formulas = "".join(re.findall("<math.*?</math>", page, flags=re.DOTALL))
    text = html.unescape(re.sub("<[^>]*>", "", formulas))
    font = TTFont(str(distribution("ziamath").locate_file(_FILE)), recalcTimestamp=False)
    options = subset.Options(
        layout_features=["ssty", "flac", "dtls"], name_IDs=["*"], hinting=False
    )
    options.drop_tables += ["meta"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=_IMPLIED, text=text)
    subsetter.subset(font)
    font.flavor, stream = "woff", io.BytesIO()
    font.save(stream)
    return f"data:font/woff;base64,{base64.b64encode(stream.getvalue()).decode()}"
