"""A file that is written keeps its owner, reaches the disk, and wipes nothing else."""

import os
import stat
import subprocess
import sys

import pytest

import timegrain as tg
from sources import ROOT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it needs owners and /dev")


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_standard_output_by_its_name_is_appended_to(name, tmp_path):
    (tmp_path / "link").symlink_to("/dev/stdout")
    log = tmp_path / "log"
    log.write_text("earlier\n")
    command = [sys.executable, "-m", "timegrain", "analyze", ROOT / "examples/nile.csv", "-o", name]
    with log.open("a") as appended:
        subprocess.run(command, stdout=appended, cwd=tmp_path, check=True)
    assert log.read_text().startswith("earlier\n")
    assert "1899" in log.read_text()


def test_the_owner_and_the_mode_are_kept(tmp_path):
    if os.geteuid() != 0:
        pytest.skip("only root can give a file away")
    path = tmp_path / "model.json"
    path.touch()
    os.chown(path, 1234, 5678)
    path.chmod(0o640)
    tg.save(tg.Arima(), path)
    status = path.stat()
    assert (status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)) == (1234, 5678, 0o640)


def test_the_file_is_synced_before_it_has_its_name_and_the_folder_after(tmp_path, monkeypatch):
    path = tmp_path / "model.json"
    synced = []

    def note(descriptor):
        synced.append((stat.S_ISDIR(os.fstat(descriptor).st_mode), path.exists()))

    monkeypatch.setattr(os, "fsync", note)
    tg.save(tg.Arima(), path)
    assert synced == [(False, False), (True, True)]
