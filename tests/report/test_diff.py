"""Unified diffs, held against `patch`."""

import random
import subprocess

import pytest
from support.tools import need

from depana.report.diff import unified_diff


@pytest.mark.parametrize("seed", range(25))
def test_patch_makes_the_new_text_of_the_old(tmp_path, seed):
    rng = random.Random(seed)
    old = [b"%d\n" % rng.randrange(4) for _ in range(rng.choice([0, 2, 40, 40]))]
    new = list(old)
    for _ in range(rng.randrange(1, 6)):
        at = rng.randrange(len(new) + 1)
        new[at : at + rng.randrange(2)] = [rng.choice([b"x\n", b"1\n"])] * rng.randrange(3)
    before = b"".join(old) + rng.choice([b"", b"end"])
    after = b"".join(new) + rng.choice([b"", b"end", b"end\n"])
    path = tmp_path / "text"
    path.write_bytes(before)
    diff = unified_diff("text", before, after)
    subprocess.run([need("patch"), "--binary", "-s", "-F0", path], input=diff, check=True)
    assert path.read_bytes() == after and bool(diff) == (before != after)
