"""What Word and PowerPoint files share."""

import re
from datetime import UTC, datetime
from typing import Any

from planner.core.showing.document import Document

FONT = "Calibri"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def clean(text: str) -> str:
    """XML cannot hold most control characters, even escaped."""
    return _NOT_IN_XML.sub(" ", text)


def sign(properties: Any, document: Document) -> None:
    """In place of what the libraries' templates say of themselves."""
    properties.title, properties.subject = clean(document.title)[:255], clean(document.subtitle)[:255]
    properties.author = properties.last_modified_by = "Rail Planner"
    properties.created = properties.modified = datetime.now(UTC)
    properties.comments = ""
