"""What adding an amount of self-stress would cost, judged bar by bar without a new analysis.

Where a displacement limit sets the sizes, each bar is also charged for its part in the displacement, at the
limit's shadow price. Its virtual forces are kept beside its real ones, and take self-stress in the same way.
"""

from __future__ import annotations

from math import sqrt

from ttdso.optimise.compiling import inlined, kernel
from ttdso.optimise.search.kernels.analysis import clear, elongation, solve
from ttdso.optimise.search.kernels.basics import Record, below, chance
from ttdso.optimise.search.kernels.records import GroundArrays, Scratch, Truss
from ttdso.optimise.search.kernels.stiffening import find_prices, watch_limits
from ttdso.optimise.search.kernels.strength import bare_area, lightest_size
from ttdso.optimise.search.kernels.units import unit

NONE_LEAVES = -1
NOTHING = 1e-7  # of a self-stress whose entering bar carries 1


@unit
def charge_for_stiffness(ground: GroundArrays, truss: Truss, scratch: Scratch) -> None:
    """Make the members' costs ready for `price`, once a stiffened design is accepted."""
    state, combinations, virtual = truss.state[0], len(ground.combinations), scratch.vector
    state.columns = 2 * combinations
    for g in range(state.sets):
        truss.sets[g].locked = False
    count = watch_limits(ground, truss, scratch)
    find_prices(ground, truss, scratch, count)
    for c in range(combinations):
        clear(virtual, state.rows)
        loaded = False
        for w in range(count):
            if scratch.watched[w].combination == c:
                virtual[scratch.watched[w].row] += scratch.watched[w].price * scratch.watched[w].scale
                loaded = True
        if loaded:
            solve(truss, virtual)
        for p in range(state.members):
            bar = ground.bars[truss.members[p].bar]
            stretch = elongation(bar, truss.row, ground.dimension, virtual) if loaded else 0.0
            truss.force[p, combinations + c] = truss.members[p].stiffness * stretch
    for p in range(state.members):
        member, work = truss.members[p], 0.0
        for c in range(combinations):
            work += truss.force[p, c] * truss.force[p, combinations + c]
        bar = ground.bars[member.bar]
        strong = member.cost / bar.rate
        member.area, cost = _stiff_area(ground, bar, strong, work)
        state.bare_cost += cost - member.cost
        member.cost = cost
    for w in range(count):
        state.bare_cost -= scratch.watched[w].price


@kernel
def _stiff_area(ground: GroundArrays, bar: Record, strong: float, work: float) -> tuple[float, float]:
    """The best area that is at least `strong`, given the product of real and virtual force; and its cost."""
    charge = work / bar.stiffness
    area = max(strong, min(sqrt(max(charge, 0.0) / bar.rate), ground.area[len(ground.area) - 1]))
    return area, bar.rate * area + charge / area


@kernel
def price(
    ground: GroundArrays,
    truss: Truss,
    scratch: Scratch,
    entering: int,
    members: int,
    leaving: int,
    grow_only: bool,
) -> float:
    """Size the loop and the entering bars for the amount on trial. Returns the change in the bare cost.

    `entering` and `members` count the two lists in `scratch`, and `leaving` is the member to be dropped.
    """
    combinations, amount = ground.combinations, scratch.amount[0]
    cases, virtual = len(combinations), truss.state[0].columns - len(combinations)
    # Where the leaving's end is left hanging, the bars that lose their force go with it.
    unravels, change = False, 0.0
    if leaving >= 0:
        left = ground.bars[truss.members[leaving].bar]
        for end in (left.a, left.b):
            if truss.degree[end] <= ground.nodes[end].needs + 1 and not ground.nodes[end].always_used:
                unravels, change = True, change - ground.nodes[end].charge
    most = least = unit_work = 0.0
    for c in range(cases):
        if combinations[c].strength:
            most, least = max(most, amount[c]), min(least, amount[c])
    for c in range(virtual):
        unit_work += amount[c] * amount[cases + c]

    for k in range(-entering, members):
        entry = scratch.entering[entering + k] if k < 0 else scratch.loop[k]
        bar, stress = ground.bars[entry.bar], entry.stress
        if k < 0:
            pull, push = max(stress * most, stress * least), -min(stress * most, stress * least)
            work = stress * stress * unit_work
            if truss.degree[entry.node] == 0:  # the bars that hang a new node share its charge
                change += ground.nodes[entry.node].charge / (ground.nodes[entry.node].freedoms + 1)
        else:
            change -= truss.members[entry.member].cost + bar.charge
            pull = push = work = 0.0
            for c in range(cases):
                force = truss.force[entry.member, c] + stress * amount[c]
                if combinations[c].strength:
                    pull, push = max(pull, force), max(push, -force)
                if virtual:
                    work += force * (truss.force[entry.member, cases + c] + stress * amount[cases + c])
        size = lightest_size(ground.limits, truss.palette, bar, pull, push)
        entry.size = max(size, entry.size) if grow_only else size
        entry.area = bare_area(ground, bar, entry.size, pull, push)
        cost = bar.rate * entry.area
        if virtual:
            entry.area, cost = _stiff_area(ground, bar, entry.area, work)
        if k < 0 or not (entry.member == leaving or (unravels and pull + push <= NOTHING * (most - least))):
            change += cost + bar.charge
    truss.state[0].effort += 100 + (members + entering) * (25 + 2 * cases + 4 * virtual)
    return change


@inlined
def price_sharing(ground: GroundArrays, truss: Truss, scratch: Scratch, entering: int, members: int) -> float:
    """Price keeping every bar: guess the amount, size for it, and let compatibility correct the guess."""
    loop, amount, columns = scratch.loop, scratch.amount[0], truss.state[0].columns
    largest = ground.area[len(ground.area) - 1]
    relieved, other = loop[below(members)], loop[below(members)]
    if 0 < other.ratio < relieved.ratio:
        relieved = other
    share = chance()
    for c in range(columns):
        amount[c] = -share * truss.force[relieved.member, c] / relieved.stress
    for _ in range(2):
        price(ground, truss, scratch, entering, members, NONE_LEAVES, grow_only=False)
        clear(amount, columns)
        flexibility = 0.0
        for k in range(-entering, members):
            entry = scratch.entering[entering + k] if k < 0 else loop[k]
            stretch = entry.stress / (ground.bars[entry.bar].stiffness * min(entry.area, largest))
            flexibility += stretch * entry.stress
            for c in range(columns if k >= 0 else 0):
                amount[c] -= stretch * truss.force[entry.member, c]
        for c in range(columns):
            amount[c] /= flexibility
    return price(ground, truss, scratch, entering, members, NONE_LEAVES, grow_only=True)
