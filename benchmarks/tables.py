"""Time `molal run` on large lab sheets, and on input past its limits: python benchmarks/tables.py.

Run it where molal and its `test` extra are installed, on Linux.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SEAWATER = {"Na": 10780, "K": 399, "Mg": 1284, "Ca": 412, "Cl": 19350, "SO4": 2712}
MAKE = f"""
import sys, numpy as np, pandas as pd
random, count = np.random.default_rng(0), int(sys.argv[1])
columns = {{f"{{ion}} (mg/L)": x * random.uniform(0.95, 1.05, count) for ion, x in {SEAWATER}.items()}}
if sys.argv[2:]:
    columns |= {{"pH": random.uniform(6.5, 9, count), "Alkalinity (meq/L)": random.uniform(1, 4, count)}}
pd.DataFrame({{"T (C)": random.uniform(5, 40, count), **columns}}).round(1).to_csv("a.csv", index_label="id")
"""
LIMITS = f"""
import sys; from pathlib import Path
sys.path[:0] = {[str(Path(__file__).resolve().parents[1] / name) for name in ("tests", "scripts")]}
from test_tables import TOO_MUCH
for index, (name, make) in enumerate(TOO_MUCH.values()):
    data = make()
    Path(f"limit{{index}}{{name}}").write_bytes(data.encode() if isinstance(data, str) else data)
"""


def run(*arguments):
    """Return the exit status, the seconds and the peak MB of one command."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "molal", "run", *arguments], stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    return os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss / 1e3


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for count, *more in (100_000, "with a pH"), (1_000_000,), (10_000_000,):
            subprocess.run([sys.executable, "-c", MAKE, str(count), *more], check=True)
            print(
                "{:,} rows: exit status {}, {:.1f} s, {:.0f} MB".format(
                    count, *run("a.csv", "-o", "b.csv")
                )
            )
        subprocess.run([sys.executable, "-c", LIMITS], check=True)
        statuses, seconds, megabytes = zip(*map(run, Path().glob("limit*")), strict=True)
        print(
            f"past a limit: exit status {set(statuses)}, at most {max(seconds):.1f} s and {max(megabytes):.0f} MB"
        )
