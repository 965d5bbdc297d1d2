import re
from pathlib import Path


def test_the_manual_s_examples_hold():
    manual = (Path(__file__).parents[2] / "docs" / "integrating.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert len(examples) == 3
    exec("\n".join(examples), {})
