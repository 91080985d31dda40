"""What importing the package costs its host."""

import subprocess
import sys


def test_importing_loads_no_package_but_numpy():
    code = (
        "import sys, numpy; before = set(sys.modules); from timegrain import *;"
        "print(*{m.split('.')[0] for m in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["timegrain"]
