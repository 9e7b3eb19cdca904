"""A result from the cache, or else worked out and put there."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from sim3d.solids.cache import records
from sim3d.solids.cache.folder import cache_folder, fetch, store
from sim3d.solids.cache.keys import code_is_as_imported, key_of

WORTH_KEEPING_SECONDS = 0.25
"""Of processor time. Sliders and the optimiser make thousands of quicker results, each once."""

Result = TypeVar("Result")


def cached(inputs: object, kind: type[Result], make: Callable[[], Result]) -> Result:
    """What `make` gives, which must follow from `inputs` and the code alone."""
    if not (folder := cache_folder()) or not (key := key_of(inputs)):
        return make()
    if (data := fetch(folder, key)) and code_is_as_imported():
        with suppress(ValueError):
            if isinstance(found := records.read(data), kind):
                return found
    began = time.thread_time()
    result = make()
    if time.thread_time() - began >= WORTH_KEEPING_SECONDS and code_is_as_imported():
        with suppress(TypeError, RecursionError):
            store(folder, key, records.written(result))
    return result
