"""`python -m benchmarks [SECTION..]` prints the tables of docs/performance.md."""

import os
import subprocess
import sys
from importlib import import_module

from benchmarks.report import print_tables

HEADINGS = {
    "video": "Video",
    "kinematics": "Solving",
    "scaling": "Ten times the work",
    "machines": "Real machines",
    "dynamics": "Motion from forces",
    "viewer": "The window",
    "optimizing": "Optimising",
    "linkages": "Finding linkages",
}

# No run may gain from the one before it, or leave anything in the user's cache.
os.environ["SIM3D_CACHE"] = "off"

match sys.argv[1:]:
    case ["--here", section]:
        print_tables(import_module(f"benchmarks.{section}").measure())
    case chosen if set(chosen) <= set(HEADINGS):
        for section in chosen or HEADINGS:  # each in a process of its own, so none sways the next
            print(f"\n## {HEADINGS[section]}", flush=True)
            subprocess.run([sys.executable, "-m", "benchmarks", "--here", section], check=True)
    case _:
        sys.exit(f"Choose from: {', '.join(HEADINGS)}.")
