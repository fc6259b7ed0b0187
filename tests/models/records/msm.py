"""R's msm as an outside referee, where it is installed."""

import shutil
import subprocess
from functools import cache


def run_r(program: str) -> str:
    command = ["Rscript", "-e", f"library(msm); options(digits = 17); {program}"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@cache
def has_msm() -> bool:
    if not shutil.which("Rscript"):
        return False
    return not subprocess.run(["Rscript", "-e", "library(msm)"], capture_output=True).returncode
