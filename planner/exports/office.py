"""What Word and PowerPoint files share."""

import re
from datetime import UTC, datetime
from typing import Any

from planner.core.showing.document import Document
from planner.core.words import without_controls

FONT = "Calibri"


def sign(properties: Any, document: Document) -> None:
    """In place of what the libraries' templates say of themselves."""
    properties.title, properties.subject = (
        without_controls(document.heading)[:255],
        without_controls(document.subtitle)[:255],
    )
    properties.author = properties.last_modified_by = without_controls(document.cover.author) or "Rail Planner"
    properties.created = properties.modified = datetime.now(UTC)
    properties.comments = ""


def unbreakable(text: str) -> str:
    """A line may break after a hyphen, but not after a minus sign, nor at this space before a unit."""
    return re.sub(r"(?<=\d) (?=(?:M|bn|km|min|[A-Z]{3})\b)", "\u00a0", re.sub(r"(?<=[ (])-(?=\d)", "−", text))
