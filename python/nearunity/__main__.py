"""`python -m nearunity` is the `nearunity` command."""

import sys

from nearunity.cli import main

if __name__ == "__main__":
    sys.exit(main())
