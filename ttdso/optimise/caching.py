"""numba's cache on disk, made safe against a damaged file: the answer to one is to compile again."""

from __future__ import annotations

import hashlib
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numba.core import config
from numba.core.caching import FunctionCache, IndexDataCacheFile

from ttdso.files import try_writing

SEAL = b"\nttdso sha256 "  # it follows the pickle, which ignores it


class _SealedFile(IndexDataCacheFile):
    """Damaged machine code can still unpickle, and would then crash or miscalculate."""

    def _dump(self, content: object) -> bytes:
        data: bytes = super()._dump(content)
        return data + SEAL + hashlib.sha256(data).digest()

    def _load_data(self, name: str) -> Any:
        whole = Path(self._data_path(name)).read_bytes()
        data, sealed, digest = whole.rpartition(SEAL)
        if sealed and hashlib.sha256(data).digest() != digest:
            raise pickle.UnpicklingError(f"{name} is damaged")
        return pickle.loads(whole)


class MendingCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        _avoid_a_locked_folder(Path(function.__code__.co_filename).parent)
        super().__init__(function)
        self._cache_file.__class__ = _SealedFile

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling rubbish can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # a full disk, or an index that could not be mended, costs only the cache
            super().save_overload(sig, data)


@dataclass(frozen=True, eq=False)
class Piece:
    """A kernel that is compiled and cached on its own."""

    name: str
    effort: float  # about the seconds that compiling it takes
    kernel: Any
    load: Callable[[], object]  # from the cache, or else by compiling

    @property
    def is_cached(self) -> bool:
        """Whether it is ready or on disk, without the time that it takes to load."""
        with suppress(Exception):  # no cache, or a damaged one
            return bool(self.kernel.signatures or self.kernel._cache._cache_file._load_index())
        return False


def _avoid_a_locked_folder(source: Path) -> None:
    """numba tries the source's folder with `tempfile`, which hangs on Windows if access is denied."""
    settings: Any = config
    if os.name == "nt" and not settings.CACHE_DIR:
        try:
            try_writing(source)
        except OSError:
            settings.CACHE_DIR = str(Path(os.environ.get("LOCALAPPDATA") or Path.home(), "ttdso", "numba"))
