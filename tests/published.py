"""The paper's own designs for its cantilevers."""

import json
from pathlib import Path

import numpy as np
from trusses import michell

from ttdso.model import ABSENT

MICHELL = json.loads(Path(__file__).with_name("michell_designs.json").read_text())["designs"]


def papers_design(name):
    """With its problem."""
    problem = michell(name)
    number = {frozenset(map(tuple, ends)): i for i, ends in enumerate(problem.nodes[problem.bars].tolist())}
    design = np.full(len(problem.bars), ABSENT)
    for x1, y1, x2, y2, radius in MICHELL[name]["bars"]:
        design[number[frozenset([(x1, y1), (x2, y2)])]] = round(2 * radius - 4)
    return problem, design
