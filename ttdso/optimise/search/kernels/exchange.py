"""The main move: bring in a bar, perhaps by way of new nodes, and drop one that it makes needless.

The new bars give the truss one more state of self-stress. Any amount of it may be added to the forces without
upsetting equilibrium, and the amount that cancels a member's force lets that member go. This is a simplex
pivot. It is priced from the present factorisation, so most bad moves never reach an analysis.
"""

from __future__ import annotations

from ttdso.optimise.compiling import inlined
from ttdso.optimise.search.kernels import tuning
from ttdso.optimise.search.kernels.analysis import clear, elongation, solve
from ttdso.optimise.search.kernels.basics import below, chance
from ttdso.optimise.search.kernels.editing import add_bar, conflicting_member, copy_design, drop_bar
from ttdso.optimise.search.kernels.hanging import balance_node, hang_next, pick_entering
from ttdso.optimise.search.kernels.pricing import NOTHING, price, price_sharing
from ttdso.optimise.search.kernels.records import GroundArrays, Scratch, Truss
from ttdso.optimise.search.kernels.strength import nearest_size
from ttdso.optimise.search.kernels.units import unit


@unit
def exchange(
    ground: GroundArrays,
    truss: Truss,
    trial: Truss,
    scratch: Scratch,
    node: int,
    allowance: float,
    noise: float,
    keep_all: float,
) -> bool:
    """Write the move into `trial`, unless it looks like costing more than `allowance`."""
    entering = _draw_entering(ground, truss, scratch, node)
    if entering == 0:
        return False
    blocker = -1
    for s in range(entering if ground.has_conflicts else 0):
        crossed = conflicting_member(ground, truss, scratch.entering[s].bar)
        if crossed == -2 or (crossed >= 0 and blocker >= 0 and crossed != blocker):
            return False
        blocker = max(blocker, crossed)
    members = _trace_loop(ground, truss, scratch, entering)
    if members == 0:
        return False

    if blocker < 0 and chance() < keep_all:
        leaving, change = -1, price_sharing(ground, truss, scratch, entering, members)
    else:
        leaving, change = _choose_leaving(ground, truss, scratch, entering, members, blocker, noise)
    if not change <= allowance:
        return False
    if leaving >= 0:
        price(ground, truss, scratch, entering, members, leaving, grow_only=False)

    copy_design(ground, truss, trial)
    largest = len(ground.area) - 1
    for k in range(members):
        entry = scratch.loop[k]
        member = trial.members[entry.member]
        if truss.state[0].stiffened:  # scaling keeps whichever way its size was rounded
            area = ground.area[member.size] * entry.area / member.area
            member.size = nearest_size(ground.area, min(entry.size, largest), area)
        elif entry.size != member.needed:
            member.size = min(entry.size, largest)
        member.needed = entry.size
    if leaving >= 0:
        drop_bar(ground, trial, truss.members[leaving].bar)
    for s in range(entering):
        entry = scratch.entering[s]
        add_bar(ground, trial, entry.bar, nearest_size(ground.area, min(entry.size, largest), entry.area))
    return True


@inlined
def _draw_entering(ground: GroundArrays, truss: Truss, scratch: Scratch, node: int) -> int:
    """Hang up to three nodes in a chain, close it with the entering bar, and balance them. 0 on failure."""
    draw, count = chance(), 0
    for _ in range(
        (draw > tuning.NODES_HUNG[0]) + (draw > tuning.NODES_HUNG[1]) + (draw > tuning.NODES_HUNG[2])
    ):
        node = hang_next(ground, truss, scratch, node, count)
        if node < 0:
            return 0
        count += ground.nodes[node].freedoms
    if not pick_entering(ground, truss, scratch, node, count, count + 1):
        return 0
    scratch.entering[count].stress = 1.0
    start = count
    while start > 0:
        start -= ground.nodes[scratch.entering[start - 1].node].freedoms
        if not balance_node(ground, scratch.entering, start, count + 1):
            return 0
    return count + 1


@inlined
def _trace_loop(ground: GroundArrays, truss: Truss, scratch: Scratch, entering: int) -> int:
    """List the members that close the self-stress, each with the amount that would cancel its force."""
    state, motion, count = truss.state[0], scratch.vector, 0
    clear(motion, state.rows)
    for s in range(entering):
        bar, stress = ground.bars[scratch.entering[s].bar], scratch.entering[s].stress
        for i in range(ground.dimension):
            if truss.row[bar.a] >= 0:
                motion[truss.row[bar.a] + i] -= stress * bar.at_a[i]
            if truss.row[bar.b] >= 0:
                motion[truss.row[bar.b] + i] -= stress * bar.at_b[i]
    solve(truss, motion)
    for p in range(state.members):
        member = truss.members[p]
        bar = ground.bars[member.bar]
        stress = member.stiffness * elongation(bar, truss.row, ground.dimension, motion)
        if abs(stress) > NOTHING:
            entry = scratch.loop[count]
            entry.member, entry.bar, entry.stress = p, member.bar, stress
            entry.ratio = max(member.pull, member.push) / abs(stress)
            count += 1
    state.effort += 500 + 10 * state.members
    return count


@inlined
def _choose_leaving(
    ground: GroundArrays,
    truss: Truss,
    scratch: Scratch,
    entering: int,
    members: int,
    blocker: int,
    noise: float,
) -> tuple[int, float]:
    """Price the few members that the least self-stress would unload. Returns the best, and its price."""
    state, loop = truss.state[0], scratch.loop
    typical = loop[below(members)].ratio + loop[below(members)].ratio
    for k in range(members):
        member = truss.members[loop[k].member]
        # Braces carry nothing, and would always come first.
        ratio = loop[k].ratio if loop[k].ratio > 1e-6 * typical else typical * chance() + 1e-9
        barred = ground.bars[member.bar].permanent or abs(loop[k].stress) < 1e-3
        if barred or (blocker >= 0 and loop[k].member != blocker):
            loop[k].ratio = -1.0
        else:
            loop[k].ratio = ratio * (0.1 + chance()) / (1 + 10 * member.conflicts)
    chosen, least, chosen_change = -1, 1e300, 1e300
    for _ in range(1 if ground.symmetric else tuning.LEAVING_PRICED):
        first = -1
        for k in range(members):
            if loop[k].ratio >= 0 and (first < 0 or loop[k].ratio < loop[first].ratio):
                first = k
        if first < 0:
            break
        loop[first].ratio = -1.0
        leaving = loop[first].member
        for c in range(state.columns):
            scratch.amount[0, c] = -truss.force[leaving, c] / loop[first].stress
        change = price(ground, truss, scratch, entering, members, leaving, grow_only=False)
        change -= tuning.CONFLICT_PENALTY * truss.members[leaving].conflicts * state.objective / state.members
        noisy = change - noise * chance()
        if noisy < least:
            chosen, least, chosen_change = leaving, noisy, change
            for c in range(state.columns):
                scratch.amount[1, c] = scratch.amount[0, c]
    for c in range(state.columns):
        scratch.amount[0, c] = scratch.amount[1, c]
    return chosen, chosen_change
