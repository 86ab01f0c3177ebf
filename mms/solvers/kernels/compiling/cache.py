"""Numba's cache files, with a checksum. One that is damaged counts as missing, so its kernel is compiled again.

Numba itself raises on a file that is cut short, and runs machine code in which bytes have changed.
"""

import contextlib
import hashlib
import pickle
from pathlib import Path
from typing import Any

from numba.core.caching import IndexDataCacheFile

CHECKSUM_BYTES = hashlib.sha256().digest_size


class _CheckedFiles(IndexDataCacheFile):
    def _dump(self, content: Any) -> bytes:
        """Unpickling ignores what follows the pickle."""
        data = super()._dump(content)
        return bytes(data + hashlib.sha256(data).digest())

    def _load_data(self, name: str) -> Any:
        content = Path(self._data_path(name)).read_bytes()
        data, checksum = content[:-CHECKSUM_BYTES], content[-CHECKSUM_BYTES:]
        return pickle.loads(data) if hashlib.sha256(data).digest() == checksum else None

    def _load_index(self) -> Any:
        try:
            return dict(super()._load_index())
        except Exception:  # a damaged pickle can raise anything
            return {}

    def save(self, key: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # on a full disk the kernel still runs, and the next start compiles again
            super().save(key, data)


def check_files_of(dispatcher: Any) -> None:
    cache = dispatcher._cache
    cache._cache_file = _CheckedFiles(cache.cache_path, cache._impl.filename_base, cache._cache_file._source_stamp)
