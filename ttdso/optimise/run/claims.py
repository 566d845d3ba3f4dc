"""Shares out the compiling among processes, each of which claims a piece by making a file of its name."""

from __future__ import annotations

from pathlib import Path

from ttdso.optimise.caching import Piece


class Claims:
    def __init__(self, folder: Path, pieces: list[Piece]) -> None:
        # With the largest first, the processes end together.
        self._folder, self._pieces = folder, sorted(pieces, key=lambda piece: -piece.effort)

    def compile_the_unclaimed(self) -> None:
        for piece in self._pieces:
            try:
                (self._folder / piece.name).touch(exist_ok=False)
            except FileExistsError:
                continue
            piece.load()
            (self._folder / f"{piece.name}.done").touch()

    def share_done(self) -> float:
        """A piece that is under way counts as half done."""
        marks = [path.stem for path in self._folder.iterdir()]
        done = sum(piece.effort * marks.count(piece.name) / 2 for piece in self._pieces)
        return done / sum(piece.effort for piece in self._pieces)
