"""What users stored with a release opens whole."""

import subprocess

import pandas as pd
import pytest

from maintlab.compendium.cli import main
from tests.releases import command_of


@pytest.mark.parametrize("paper", ["aging", "fleet", "group", "wear", "workload"])
def test_a_released_batch_folder_opens_whole_and_its_answers_stand(release, paper, tmp_path):
    table, folder = release / "examples" / f"{paper}_cases.csv", tmp_path / "old"
    arguments = ["batch", paper, str(table), "--out", str(folder)]
    command, environment = command_of(release)
    subprocess.run([*command, *arguments], env=environment, check=True, capture_output=True)
    before = pd.read_csv(folder / "summary.csv")
    finished = {file: file.read_bytes() for file in folder.rglob("*.ipynb")}
    assert len(finished) == len(before)

    assert main(arguments) == 0
    assert all(file.read_bytes() == held for file, held in finished.items())
    pd.testing.assert_frame_equal(pd.read_csv(folder / "summary.csv")[before.columns], before)

    assert main(["batch", paper, str(table), "--out", str(tmp_path / "new"), "--no-notebooks"]) == 0
    again = pd.read_csv(tmp_path / "new" / "summary.csv")
    assert again["cost"].tolist() == pytest.approx(before["cost"].tolist(), rel=1e-8)
    assert again["policy"].tolist() == before["policy"].tolist()


def test_every_released_parameter_file_is_answered(release):
    files = sorted((release / "examples").glob("*.yaml"))
    assert len(files) >= 5
    for file in files:
        assert main(["solve", file.stem.partition("_")[0], "-f", str(file)]) == 0
