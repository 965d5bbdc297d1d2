"""The allocator that the command installs keeps what is stored, or else stays out."""

import os
import subprocess
import sys
from importlib.util import find_spec

import pytest

pytestmark = pytest.mark.skipif(
    find_spec("depana._allocator") is None, reason="for a compiled install on Linux"
)

# Blocks of every size grow, shrink and are freed at random. Some are older than the allocator.
SCRIPT = """
import random
from depana.driver.collector import use_own_allocator

rng = random.Random(1)
blocks = [bytearray([number % 256]) * (number % 3000 + 1) for number in range(20_000)]
use_own_allocator()
use_own_allocator()
for step in range(100_000):
    number = rng.randrange(len(blocks))
    block, byte, size = blocks[number], number % 256, rng.choice([8, 100, 600, 3000])
    assert block.count(byte) == len(block)
    if step % 3 == 0:
        block += bytes([byte]) * rng.randrange(size)
    elif step % 3 == 1:
        del block[rng.randrange(size) :]
    else:
        assert not any(bytes(size))
        blocks[number] = bytearray([byte]) * rng.randrange(size)
    if step == 50_000:
        blocks = [bytearray() for _ in blocks]
"""
LIMIT = "import resource; resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))\n"


@pytest.mark.parametrize(
    ("start", "usual"), [("", "default"), ("", "debug"), ("", "malloc"), (LIMIT, "default")]
)
def test_blocks_keep_their_contents(start, usual):
    environment = {**os.environ, "PYTHONMALLOC": usual}
    assert subprocess.run([sys.executable, "-c", start + SCRIPT], env=environment).returncode == 0


def test_it_takes_little_address_space_where_that_is_limited():
    script = LIMIT + (
        "from depana.driver.collector import use_own_allocator\n"
        "def pages(): return int(open('/proc/self/statm').read().split()[0])\n"
        "before = pages(); use_own_allocator(); print((pages() - before) * resource.getpagesize())"
    )
    taken = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert int(taken) < 4 << 20
