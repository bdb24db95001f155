import shlex

import pytest

from bci_online.cli import COMMANDS
from bci_online.decoding.profile import Profile, save_profile
from tests.signals import gazing, write_edf


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("speler", 'Did you mean "speller"'),
        ("speller --headless", "No headset is named"),
        ("speller --headless --source file:absent.edf", "absent.edf"),
        ("speller --headless --source file:eeg.edf --record eeg.edf", "never overwritten"),
        ("speller --headless --source file:eeg.edf --person ../x", "--person"),
        ("speller --headless --source file:eeg.edf --names a,b,c,d,e", "None of the channels is a posterior one"),
        ("robot --headless --source file:eeg.edf --robot ev4", "ev3"),
        ("replay eeg.edf --channels O1,0z,Ozz", 'no channel "Ozz". Did you mean "Oz"'),
        ("replay eeg.edf --names O1,Oz,o1,-,-", "has O1 twice"),
        ("info me.json", "A profile goes after --profile"),
        ("robot --headless --source file:eeg.edf --profile me.json", "The profile brings its own 6 targets"),
        ("replay eeg.edf --targets 7,5,8,157", "With decimal commas"),
        ("replay *.bdf", 'no file "*.bdf"'),
        ("calibrate absent.edf --output eeg.edf", "not a profile, so it is kept"),
        ("replay eeg.edf --decoder mecc", 'Did you mean "mec"'),
        ("replay eeg.edf --targets 10,130", "too high"),
        ("replay eeg.edf --targets ten", "not a list of frequencies"),
        ("replay eeg.edf --window 0", "--window"),
        ("replay eeg.edf --switch off", "'blink', 'key' or 'none'"),
        ("replay eeg.edf --config absent.yaml", "absent.yaml"),
        ("replay eeg.edf --profile eeg.edf", "profile"),
        ("evaluate eeg.edf", "Its markers: 1. Map them"),
        ("evaluate eeg.edf --events 1=10", "--trial"),
        ("evaluate eeg.edf --events 1=10 --skip 1", "needs --window"),
        ("evaluate eeg.edf --events 1=10 --window 30", "Shorten"),
        ("demo --headless --text a€", "no key for '€'"),
        ("demo --headless --text ' '", "no text"),
        ("check --wheels", "needs --robot"),
    ],
)
def test_a_mistake_gets_one_message_and_exit_code_2(command, tmp_path, monkeypatch, line, message):
    monkeypatch.chdir(tmp_path)
    write_edf(tmp_path / "eeg.edf", gazing([], 4), [(1, None, "1")])
    save_profile(Profile(decoder="adaptive", targets_hz=(6, 7, 8, 9, 11, 13)), tmp_path / "me.json")
    done = command(*shlex.split(line))
    assert (done.code, done.out, done.err.count("Error: ")) == (2, "", 1)
    assert message in done.err


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(command, capsys, name):
    with pytest.raises(SystemExit) as ended:
        command(name, "--help")
    assert ended.value.code == 0
    assert f"usage: bci-online {name}" in capsys.readouterr().out


def test_a_mistyped_flag_gets_one_line_with_the_nearest(command, capsys):
    with pytest.raises(SystemExit) as ended:
        command("speller", "--sorce", "lsl")
    assert ended.value.code == 2
    assert capsys.readouterr().err == (
        'Error: Unknown argument "--sorce"; the nearest flag is --source. See: bci-online speller --help\n'
    )
