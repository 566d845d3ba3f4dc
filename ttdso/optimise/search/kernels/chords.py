"""Keeping each chord whole: it stops at the nodes that other bars reach, and passes the rest."""

from __future__ import annotations

from ttdso.optimise.compiling import inlined, kernel
from ttdso.optimise.search.kernels.editing import add_bar, bar_between, drop_bar
from ttdso.optimise.search.kernels.records import GroundArrays, Truss
from ttdso.optimise.search.kernels.units import unit


@unit
def lay_chords(ground: GroundArrays, truss: Truss) -> None:
    """The chords come whole, but perhaps stopping at the wrong nodes."""
    for node in range(len(ground.nodes)):
        if ground.nodes[node].chord >= 0 and truss.degree[node]:
            stops, wanted = _bars_at(ground, truss, node)
            if stops != wanted:
                _lay_stretch(ground, truss, node)
    truss.state[0].effort += 40 * truss.state[0].nodes


@kernel
def _bars_at(ground: GroundArrays, truss: Truss, node: int) -> tuple[bool, bool]:
    """Whether the chord stops at a node, and whether it should."""
    if ground.nodes[node].chord < 0:
        return True, True
    own = 0
    for link in range(
        ground.nodes[node].first_link, ground.nodes[node].last_link if truss.degree[node] else 0
    ):
        own += ground.links[link].on_chord and truss.slot[ground.links[link].bar] >= 0
    return own > 0, truss.degree[node] > own


@inlined
def _lay_stretch(ground: GroundArrays, truss: Truss, node: int) -> None:
    """Between the nearest nodes either side at which the chord rightly stops. Its images follow."""
    nodes, chord = ground.nodes, ground.nodes[node].chord
    second = last = node
    while _bars_at(ground, truss, nodes[second].before) != (True, True):
        second = nodes[second].before
    while _bars_at(ground, truss, nodes[last].after) != (True, True):
        last = nodes[last].after
    start, end = int(nodes[second].before), int(nodes[last].after)

    size, inner = _drop_if_present(ground, truss, bar_between(ground, start, end), chord), second
    while inner != end:
        for link in range(nodes[inner].first_link, nodes[inner].last_link):
            size = max(size, _drop_if_present(ground, truss, ground.links[link].bar, chord))
        inner = nodes[inner].after
    while start != end:
        stop = second
        while stop != end and not _bars_at(ground, truss, stop)[1]:
            stop = nodes[stop].after
        if bar_between(ground, start, stop) < 0:  # too long to be a candidate
            stop = second
        add_bar(ground, truss, bar_between(ground, start, stop), size)
        start, second = stop, nodes[stop].after


@kernel
def _drop_if_present(ground: GroundArrays, truss: Truss, bar: int, chord: int) -> int:
    """Returns its size, or 0."""
    if bar < 0 or truss.slot[bar] < 0 or ground.bars[bar].chord != chord:
        return 0
    drop_bar(ground, truss, bar)
    return int(truss.state[0].dropped_size)
