"""Runs another tool on Fortran files: `peers.py fparser|psyclone FILE...`.

Prints, as JSON, the CPU time and the answer for each file that the tool can read. Imports are off
the clock. It needs nothing of depana, so that each tool can have its own environment.
"""

import contextlib
import json
import sys
import time
from collections.abc import Callable


def fparser() -> Callable[[str], object]:
    from fparser.common.readfortran import FortranFileReader
    from fparser.common.sourceinfo import FortranFormat
    from fparser.two.parser import ParserFactory
    from fparser.two.symbol_table import SYMBOL_TABLES

    parse = ParserFactory().create(std="f2008")

    def read(path: str) -> None:
        SYMBOL_TABLES.clear()
        reader = FortranFileReader(path)
        reader.set_format(FortranFormat(is_free_form(path), False))
        parse(reader)

    return read


def psyclone() -> Callable[[str], object]:
    from psyclone.psyir.frontend.fortran import FortranReader
    from psyclone.psyir.nodes import Loop
    from psyclone.psyir.tools import DependencyTools

    def is_parallel(loop: Loop) -> bool:
        try:
            return DependencyTools().can_loop_be_parallelised(loop)
        except Exception:
            return False

    def check(path: str) -> list[bool]:
        tree = FortranReader(free_form=is_free_form(path)).psyir_from_file(path)
        return [is_parallel(loop) for loop in tree.walk(Loop)]

    return check


def is_free_form(path: str) -> bool:
    return not path.lower().endswith(".f")


def main() -> None:
    name, *paths = sys.argv[1:]
    found = {}
    with contextlib.redirect_stdout(sys.stderr):
        run = {"fparser": fparser, "psyclone": psyclone}[name]()
        for path in paths:
            started = time.process_time()
            with contextlib.suppress(Exception, SystemExit):
                answer = run(path)
                found[path] = {"seconds": time.process_time() - started, "answer": answer}
    print(json.dumps(found))


if __name__ == "__main__":
    main()
