import json
import subprocess

from support.reports import awkward, sample, unreadable, written
from support.tools import need

from depana.report.dot import write


def drawn(*files):
    """The graph as Graphviz understands it."""
    source = written(write, files).encode()
    run = subprocess.run([need("dot"), "-Tjson"], input=source, capture_output=True, check=True)
    assert not run.stderr
    return json.loads(run.stdout)


def rows(item):
    return [step["text"] for step in item.get("_ldraw_", []) if step["op"] == "T"]


def test_statements_are_nodes_inside_their_loops_and_dependences_are_arrows():
    graph = drawn(sample(), unreadable())
    objects = graph["objects"]
    by_title = {rows(item)[0]: item for item in objects if rows(item)}
    outer, inner = by_title["relax/j, line 4: serial"], by_title["relax/j/i, line 5: parallel"]
    assert outer["subgraphs"] == [inner["_gvid"]]
    assert inner["nodes"] == [by_title["6: a(i, j) = a(i + 1, j - 1)"]["_gvid"]]
    assert "relax/while, line 13: unknown" in by_title
    arrows = {
        (rows(objects[edge["tail"]])[0][:2], rows(objects[edge["head"]])[0][:2], *rows(edge))
        for edge in graph["edges"]
    }
    assert arrows == {
        ("6:", "6:", "flow a (1, -1)"),
        ("10", "11", "anti b (<) possible"),
        ("10", "11", "flow t (0)"),
    }


def test_files_do_not_share_nodes():
    assert len(drawn(sample(), sample())["edges"]) == 6


def test_text_from_the_user_stays_text():
    shown = [row for item in drawn(awkward())["objects"] for row in rows(item)]
    assert '1: [bold red]x[/] \\x1b[2J \\x9b "q" \\N &lt; {0} [a](b) é\\u202e' in shown
