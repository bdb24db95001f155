"""cmd and PowerShell hand *, ? and ~ to the program as they were typed."""

from tests.signals import gazing, write_edf


def replayed(command, *files):
    return list(dict.fromkeys(line["file"] for line in command("replay", *files, "--json").json))


def test_a_pattern_stands_for_its_files_in_order(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("[ş] 2.edf", "[ş] 1.edf", "other.edf"):
        write_edf(tmp_path / name, gazing([], 5, blinks_s=[3]), [])
    assert replayed(command, "[ş] ?.edf", "o*") == ["[ş] 1.edf", "[ş] 2.edf", "other.edf"]


def test_a_tilde_is_the_home_folder(command, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    path = write_edf(tmp_path / "eeg.edf", gazing([], 5, blinks_s=[3]), [])
    assert replayed(command, "~/*.edf") == [str(path)]
