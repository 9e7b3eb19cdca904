"""Costly results about a mechanism, kept outside it for as long as it lives."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar
from weakref import WeakKeyDictionary, ref

from sim3d.model.mechanism import Mechanism

Result = TypeVar("Result")

_results: WeakKeyDictionary[Mechanism, dict[Hashable, Any]] = WeakKeyDictionary()
_originals: WeakKeyDictionary[Mechanism, ref[Mechanism]] = WeakKeyDictionary()
_lock = Lock()


def remembered(
    mechanism: Mechanism,
    key: Hashable,
    make: Callable[[Mechanism], Result],
    still_serves: Callable[[Result], bool] = lambda _: True,
) -> Result:
    """What `make` gave for this mechanism and key before, or else what it gives now.

    A result that referred to its mechanism would keep it alive for ever. So `make` is given a
    twin, which shares the mechanism's results but does not hold on to them.
    """
    with _lock:
        original = _originals.get(mechanism, lambda: None)() or mechanism
        results = _results.setdefault(original, {})
    if key not in results or not still_serves(results[key]):
        twin = object.__new__(Mechanism)
        vars(twin).update(vars(mechanism))
        with _lock:
            _originals[twin] = ref(original)
        results[key] = make(twin)
    result: Result = results[key]
    return result
