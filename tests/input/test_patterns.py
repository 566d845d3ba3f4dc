"""Conventional webs: each is what its name says, stands up, and keeps to the rules."""

import itertools

import numpy as np
import pytest
from input.girders import CHORDS, GIRDER, MAST, PITCHED, WEB, group, names, required, verdict_on
from input.problems import load

PATTERNS = ["warren", "pratt", "howe", "cross"]
POSTS = {f"top{k}-bottom{k}" for k in range(7)}


def slanted(*pairs):
    return {f"top{pair // 10}-bottom{pair % 10}" for pair in pairs}


PRATT, HOWE = slanted(1, 12, 23, 43, 54, 65), slanted(10, 21, 32, 34, 45, 56)


@pytest.mark.parametrize(
    ("pattern", "web"),
    [
        ("pratt", POSTS | PRATT),
        ("howe", POSTS | HOWE),
        ("cross", POSTS | PRATT | HOWE),
        ("warren", slanted(10, 12, 32, 34, 54, 56) | slanted(0, 22, 44, 66)),
    ],
)
def test_a_fixed_pattern_leaves_no_choice_of_bars(tmp_path, pattern, web):
    problem = load(tmp_path, GIRDER, f"{WEB}.pattern={pattern}").problem
    assert group(problem, "web") == web and problem.required.all() and not problem.patterns
    assert verdict_on(problem).passed
    free = load(tmp_path, GIRDER).problem
    assert {each.name: names(free, each.bars) for each in free.patterns}[pattern] == required(problem)


def test_a_warren_has_posts_only_where_a_node_is_loaded(tmp_path):
    loads = "load_cases.roof.forces=[{at: bottom3, force: [0, -10]}]"
    problem = load(tmp_path, GIRDER, f"{WEB}.pattern=warren", loads).problem
    assert group(problem, "web") & POSTS == slanted(0, 33, 66)
    assert group(problem, "top") == {"top0-top1", "top1-top3", "top3-top5", "top5-top6"}


CANTILEVER = (GIRDER, "supports=[{at: {x: 0}, fix: all}]")


@pytest.mark.parametrize(
    "truss", [(GIRDER,), (PITCHED,), CANTILEVER], ids=["girder", "pitched", "cantilever"]
)
@pytest.mark.parametrize(("pattern", "sign"), [("pratt", 1), ("howe", -1)])
def test_pratts_diagonals_are_ties_and_howes_are_struts(tmp_path, truss, pattern, sign):
    problem = load(tmp_path, *truss, f"{WEB}.pattern={pattern}").problem
    leaning = np.ptp(problem.nodes[problem.bars, 0], axis=1) > 0
    forces = verdict_on(problem).analysis.forces[0, leaning & (problem.chord_of_bar < 0)]
    assert len(forces) and (sign * forces > 0).all()


TOPS = {
    "flush": "[[0, 2], [12, 2]], panels: 6",
    "short": "[[2, 2], [10, 2]], panels: 4",
    "long": "[[-4, 2], [16, 2]], panels: 10",
    "offset": "[[1, 2], [11, 2]], panels: 5",
    "finer": "[[0, 2], [12, 2]], panels: 18",
    "coarser": "[[0, 2], [12, 2]], panels: 2",
    "unrelated": "[[0, 2], [12, 2]], panels: 8",
    "gable": "[[0, 0], [6, 3], [12, 0]], panels: 6",
    "bow": "[[0, 0], [2, 1.5], [4, 2.3], [8, 2.3], [10, 1.5], [12, 0]], panels: [1, 1, 2, 1, 1]",
}


@pytest.mark.parametrize(("top", "symmetric"), list(itertools.product(TOPS, [False, True])))
def test_every_conventional_layout_is_a_truss_that_passes(tmp_path, top, symmetric):
    rules = "{symmetry: {mirror: {x: 6}}, no_crossing: true}" if symmetric else "{}"
    loads = "load_cases.roof.forces=[{at: [top1, bottom2], each: [0, -1]}]"
    problem = load(
        tmp_path, GIRDER, f"{CHORDS}.top={{through: {TOPS[top]}}}", f"constraints={rules}", loads
    ).problem
    assert problem.patterns and problem.patterns[0].name == "warren"
    assert not (symmetric and problem.patterns[-1].name == "cross")
    for pattern in problem.patterns:
        assert verdict_on(problem, pattern.bars).failures == (), pattern.name


@pytest.mark.parametrize(
    ("symmetry", "offered"),
    [("false", PATTERNS), ("{rotate: 4, about: [0, 0]}", PATTERNS), ("{mirror: {x: 0, y: 0}}", ["cross"])],
)
def test_the_faces_of_a_mast(tmp_path, symmetry, offered):
    problem = load(tmp_path, MAST, f"constraints.symmetry={symmetry}").problem
    assert not {"a1-c1", "c1-a1", "b1-d1", "d1-b1"} & set(problem.bar_names)  # nothing through the core
    assert [pattern.name for pattern in problem.patterns] == offered
    for pattern in problem.patterns:
        assert verdict_on(problem, pattern.bars).failures == (), pattern.name
        assert "a0-b0" not in names(problem, pattern.bars)  # it would join two pins


@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_triangular_mast(tmp_path, pattern):
    chords = {"a": "1, 0", "b": "-1, 0", "c": "0, 1.7"}
    lines = ", ".join(
        f"{name}: {{through: [[{at}, 0], [{at}, 8]], panels: 4}}" for name, at in chords.items()
    )
    web = f"{WEB}={{between: [[a, b], [b, c], [c, a]], pattern: {pattern}}}"
    assert verdict_on(load(tmp_path, MAST, f"{CHORDS}={{{lines}}}", web).problem).passed


def test_diagonals_lean_two_panels_where_one_is_too_steep(tmp_path):
    deep = [f"{CHORDS}.{name}.panels=12" for name in ("top", "bottom")]
    deep += ["supports.1.at=bottom12", "load_cases.roof.forces=[{at: top6, force: [0, -10]}]"]
    deep += [f"{WEB}.reach=2", f"{WEB}.pattern=pratt"]
    assert "top0-bottom1" in group(load(tmp_path, GIRDER, *deep).problem, "web")
    problem = load(tmp_path, GIRDER, *deep, "joints.min_angle=30 deg").problem
    assert "top0-bottom2" in group(problem, "web") and verdict_on(problem).passed


def test_symmetry_crosses_the_middle_of_an_odd_number_of_panels(tmp_path):
    odd = [f"{CHORDS}.{name}.panels=5" for name in ("top", "bottom")]
    odd += ["supports.1.at=bottom5", f"{WEB}.pattern=pratt", "constraints.symmetry={mirror: {x: 6}}"]
    assert slanted(23, 32) <= group(load(tmp_path, GIRDER, *odd).problem, "web")


def test_a_pattern_that_is_a_mechanism_says_so(tmp_path):
    case = load(tmp_path, MAST, f"{WEB}={{between: [[a, b], [c, d]], pattern: pratt}}")
    assert any("this truss is a mechanism" in warning for warning in case.warnings)
    assert load(tmp_path, MAST, f"{WEB}.between=[[a, b], [c, d]]").problem.patterns == ()
