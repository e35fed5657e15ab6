"""What is slow to work out and the same for everyone who looks at the same thing, such as an example's map."""

import threading
from collections import defaultdict, deque
from collections.abc import Callable
from typing import Any, TypeVar

Value = TypeVar("Value")

_kept: defaultdict[str, deque[tuple[object, Any]]] = defaultdict(lambda: deque(maxlen=12))
_locks: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)


def shared(purpose: str, key: object, compute: Callable[[], Value]) -> Value:
    """`key` must hold all that the value depends on. Of many who ask at once, one computes."""
    with _locks[purpose]:
        found = next((entry for entry in reversed(_kept[purpose]) if entry[0] == key), None)
        if found is None:
            _kept[purpose].append(found := (key, compute()))
        value: Value = found[1]
        return value
