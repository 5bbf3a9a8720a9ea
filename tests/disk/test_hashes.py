import subprocess
import sys
from pathlib import Path

from sleepqc.disk.hashes import PACKAGE, analysing_code

IMPORTED = """
import sys, sleepqc.analysis.analyser
for module in list(sys.modules.values()):
    print(vars(module).get("__file__"))
"""


def test_the_code_hash_covers_all_that_an_analysis_imports_and_not_the_review():
    listed = subprocess.run(
        [sys.executable, "-c", IMPORTED], cwd=PACKAGE.parent, capture_output=True, text=True, check=True
    )
    imported = {path for path in map(Path, listed.stdout.splitlines()) if path.is_relative_to(PACKAGE)}
    assert PACKAGE / "tables" / "cells.py" in imported
    assert imported - set(analysing_code()) == set()
    assert PACKAGE / "study" / "study.py" not in analysing_code()
