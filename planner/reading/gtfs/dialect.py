"""How one of a feed's files is spelt."""

import codecs
import re
from typing import NamedTuple

_BEFORE_THE_HEADER = re.compile(r'\A\ufeff?\s*(?:"?sep=.[^\r\n]*\s*)?')


class Dialect(NamedTuple):
    is_utf16: bool
    delimiter: str
    lines_before: int  # The header.


def dialect_of(data: bytes) -> Dialect:
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    opening = data[:4000].decode("utf-16" if is_utf16 else "utf-8", "ignore")
    rest = _BEFORE_THE_HEADER.sub("", opening)
    header = re.split(r"[\r\n]", rest, maxsplit=1)[0]
    return Dialect(is_utf16, max(",;\t|", key=header.count), opening.removesuffix(rest).count("\n"))
