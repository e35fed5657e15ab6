"""Files as text and as JSON, however they were saved."""

import codecs
import json
from pathlib import Path
from typing import Any

from planner.core.faults import Fault, InputError
from planner.core.words import quoted

MOST_BYTES = 200_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DEEPEST_JSON = 50


def read_text(path: Path) -> str:
    try:
        if not path.is_file():
            raise InputError(Fault(f"there is no file {path}", "Check its name and its folder"))
        if path.stat().st_size > MOST_BYTES:
            raise InputError(Fault(f"{path.name} is over {MOST_BYTES // 10**6} MB", "Cut it down to the study area"))
        data = path.read_bytes()
    except OSError as error:
        raise InputError(Fault(f"{path} cannot be read ({error.strerror})", "Check its permissions")) from None
    return decoded(data, path.name)


def decoded(data: bytes, name: str) -> str:
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
        except UnicodeError:
            continue
        if "\0" not in text:
            return text
    raise InputError(Fault(f"{name} is not a text file", "Save it as text, in UTF-8"))


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    if b"\0" in data[:2]:
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    return ["utf-8", "cp1252"]


def read_json(path: Path) -> Any:
    return parse_json(read_text(path), path.name)


def parse_json(text: str, name: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if key in members and members[key] != value:
                raise InputError(Fault(f"{name} gives {quoted(key)} twice in one object", "Keep one of the two"))
            members[key] = value
        return members

    too_deep = Fault(f"{name} is nested over {_DEEPEST_JSON} levels deep", "Check that it is the right file")
    try:
        content = json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        problem = f"{name} is not valid JSON at {where} ({error.msg})" if text.strip() else f"{name} is empty"
        raise InputError(Fault(problem, "Correct it, or save it again")) from None
    except RecursionError:
        raise InputError(too_deep) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(Fault(f"{name} holds a number that is too long", "Shorten it")) from None
    if _is_too_deep(content):
        raise InputError(too_deep)
    return content


def _is_too_deep(content: Any) -> bool:
    level = [content]
    for _ in range(_DEEPEST_JSON):
        nested = (item for item in level if isinstance(item, dict | list))
        level = [child for item in nested for child in (item.values() if isinstance(item, dict) else item)]
    return bool(level)
