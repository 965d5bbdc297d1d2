import random

from depana.frontends.flow.memory.table import Table
from depana.frontends.symbolic.linear import Linear


def test_copies_behave_as_separate_dictionaries():
    rng = random.Random(0)
    pairs = [(Table([]), {})]
    for step in range(3000):
        table, model = rng.choice(pairs)
        if rng.random() < 0.02:
            pairs.append((table.copy(), dict(model)))
        slot = rng.randrange(200)
        model[slot] = None if rng.random() < 0.3 else Linear(step, [], [])
        table.put(slot, model[slot])
    for table, model in pairs:
        assert all(table.get(slot) is model.get(slot) for slot in range(300))
        other, other_model = rng.choice(pairs)
        expected = [slot for slot in range(200) if model.get(slot) is not other_model.get(slot)]
        assert table.differences(other) == expected
