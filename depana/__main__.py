"""`python -m depana` is the `depana` command."""

import sys

from depana.cli import main

if __name__ == "__main__":
    sys.exit(main())
