"""``python -m maple_explore`` is the ``maple-explore`` command."""

import sys

from maple_explore.cli import main

if __name__ == "__main__":
    sys.exit(main())
