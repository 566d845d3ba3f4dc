"""Finding light designs fast, with no solver. spec/search.md describes the method."""

from ttdso.optimise.search.driver import Search

__all__ = ["Search"]
