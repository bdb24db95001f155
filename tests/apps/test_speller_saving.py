import os
import subprocess
import sys
import threading
from unittest.mock import Mock

import pytest

from bci_online.apps import outputs
from benchmarks.rigs.waiting import wait_until
from tests.apps.speller_user import User
from tests.conftest import ROOT


def written(settings, folder, text, **options):
    user = User(settings, folder=folder, **options)
    user.type(text)
    user.app.close()


def on_disk(folder):
    return [path.read_text(encoding="utf-8") for path in sorted((folder / "texts").glob("*.txt"))]


@pytest.mark.slow
def test_a_killed_run_loses_no_letter_and_the_next_offers_it_back(settings, home):
    script = (
        "import sys; from pathlib import Path; from bci_online.settings.sections import default_settings;"
        "from tests.apps.speller_user import User;"
        "User(default_settings(), folder=Path(sys.argv[1])).type('\\u0130\\u015e VAR'); sys.stdin.read()"
    )
    with subprocess.Popen([sys.executable, "-c", script, home], stdin=subprocess.PIPE, cwd=ROOT) as process:
        wait_until(lambda: on_disk(home) == ["İŞ VAR"])
        process.kill()
    user = User(settings, folder=home)
    assert user.scene.text == "İŞ VAR"
    user.press("Continue", "D")
    user.app.close()
    assert on_disk(home) == ["İŞ VARD"]


def test_letters_that_are_not_settled_are_saved_as_shown(settings, home):
    user = User(settings, folder=home, layout="predictive")
    user.press("BU")
    user.tap("TEŞEK")
    user.app.close()
    assert on_disk(home) == ["BU TEŞEK"]


def test_no_wait_blink_or_stray_selection_answers_the_question(settings, home):
    written(settings, home, "ESKİ")
    user = User(settings, folder=home)
    user.wait(100)
    user.select(2, 3, 4, 5)
    user.blink("delete")
    assert (user.scene.text, user.labels[:2]) == ("ESKİ", [("Continue",), ("New text",)])
    user.app.close()


def test_a_declined_text_stays_on_disk_and_can_be_restored(settings, home):
    written(settings, home, "ESKİ")
    user = User(settings, folder=home)
    user.press("New text", "A")
    wait_until(lambda: on_disk(home) == ["ESKİ", "A"])
    user.press("☰", "History", "“ESKİ”", "Edit it", "B")
    user.app.close()
    assert on_disk(home) == ["ESKİ", "A", "ESKİ B"]


def test_a_run_that_asks_nothing_starts_empty_and_overwrites_nothing(settings, home):
    written(settings, home, "ESKİ")
    written(settings, home, "YENİ", offer_back=False)
    assert on_disk(home) == ["ESKİ", "YENİ"]


def test_the_typist_clears_an_old_text_that_was_kept_by_mistake(settings, home):
    written(settings, home, "ESKİ")
    user = User(settings, folder=home)
    user.press("Continue")
    assert user.type("YENİ") == "YENİ"
    user.app.close()


def test_a_damaged_text_is_told_of_and_the_one_before_is_offered(settings, home):
    written(settings, home, "ESKİ")
    (home / "texts" / "00002_x.txt").write_bytes(b"\x81\x8d\xff")
    user = User(settings, folder=home)
    assert user.scene.text == "ESKİ"
    assert "00002_x.txt" in user.app.notices()[0]
    user.app.close()


def test_learnt_words_come_back_in_the_next_run(settings, home):
    written(settings, home, "ZOMPUR VE", layout="predictive")
    user = User(settings, folder=home, offer_back=False, layout="predictive")
    user.tap("ZOM")
    user.app.close()
    assert "ZOMPUR" in user.labels[5]


def test_only_the_user_can_read_text_and_words(settings, home):
    written(settings, home, "BU VE", layout="predictive")
    paths = [home, *home.rglob("*")]
    assert len(paths) == 4
    assert os.name == "nt" or not any(path.stat().st_mode & 0o077 for path in paths)


def test_without_a_folder_nothing_is_written_or_spoken(settings, home, monkeypatch):
    monkeypatch.setattr(outputs, "Voice", pytest.fail)
    monkeypatch.setattr(outputs, "Keyboard", pytest.fail)
    monkeypatch.setattr(outputs, "Call", pytest.fail)
    user = User(settings, layout="predictive", speak=True, type_keys=True)
    user.press("BU", "☰", "Speak", "☰", "Çağır")
    user.app.close()
    assert not home.exists()


def test_a_folder_that_cannot_be_written_is_one_notice_and_saving_catches_up(settings, home):
    home.write_text("in the way", encoding="utf-8")
    user = User(settings, folder=home)
    user.type("AB")
    assert "Cannot save" in wait_until(user.app.notices)[0]
    user.type("ABC")
    assert user.app.notices() == []
    home.unlink()
    user.app.close()
    assert on_disk(home) == ["ABC"]


def test_a_stuck_disk_does_not_hold_up_typing(settings, home, monkeypatch):
    freed = threading.Event()
    monkeypatch.setattr(os, "fsync", lambda handle: freed.wait(60))
    user = User(settings, folder=home)
    user.type("ANNE")
    assert on_disk(home) == []
    freed.set()
    user.app.close()
    assert on_disk(home) == ["ANNE"]


def test_edits_reach_the_keyboard_but_a_swapped_text_and_a_half_changed_word_do_not(settings, home, monkeypatch):
    calls = []

    class Keyboard:
        problem = None

        def close(self): ...

        def follow(self, old, new):
            calls.extend([(old, new)] if old != new else [])

    monkeypatch.setattr(outputs, "Keyboard", Keyboard)
    user = User(settings, folder=home, type_keys=True, phrases=["su"])
    user.press("O", "␣", "☰", "Phrases", "“SU”", "☰", "Edit", "Clear", "↶")
    user.press("☰", "Edit", "Change a word", "O", "B", "U", "␣")
    user.app.close()
    assert calls == [("", "O"), ("O", "O "), ("O ", "O SU"), ("O SU", "BU SU")]


def test_the_last_runs_text_is_not_typed_again(settings, home, monkeypatch):
    user = User(settings, folder=home)
    user.type("SU")
    user.app.close()
    keyboard = Mock(problem=None)
    monkeypatch.setattr(outputs, "Keyboard", lambda: keyboard)
    user = User(settings, folder=home, type_keys=True)
    user.press("Continue", "S")
    user.app.close()
    assert [call.args for call in keyboard.follow.call_args_list] == [("SU", "SU"), ("SU", "SUS")]


def test_the_history_comes_back_in_the_next_run_and_what_was_said_is_not_said_again(settings, home):
    user = User(settings, folder=home)
    user.type("SU VER")
    user.press("☰", "Speak", "☰", "Care", "Ağrı", "Başım ağrıyor")
    user.app.close()
    user = User(settings, folder=home)
    user.press("Continue", "␣", "O", "☰", "Speak")
    assert user.scene.banner == "O"
    user.press("☰", "History")
    assert user.labels[:3] == [("“O”",), ("“BAŞIM AĞRIYOR”",), ("“SU VER”",)]
    user.app.close()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1254"])
def test_a_history_that_was_edited_by_hand_opens(settings, home, encoding):
    home.mkdir()
    (home / "history.txt").write_bytes("ışığı aç\r\n\r\n su  ver \r\n".encode(encoding))
    user = User(settings, folder=home)
    user.press("☰", "History")
    assert user.labels[:3] == [("“IŞIĞI AÇ”",), ("“SU VER”",), ()]
    user.app.close()


def test_a_damaged_history_is_told_of_and_kept(settings, home):
    home.mkdir()
    (home / "history.txt").write_bytes(b"\x81\x8d\xff")
    user = User(settings, folder=home)
    user.press("A", "☰", "Speak")
    assert "history.txt" in user.app.notices()[0]
    user.app.close()
    assert {path.read_bytes() for path in home.glob("history*")} == {b"\x81\x8d\xff", f"A{os.linesep}".encode()}


def test_a_run_that_ends_while_a_word_is_changed_keeps_the_rest(settings, home):
    user = User(settings, folder=home)
    user.type("BANA SU VER")
    user.press("☰", "Edit", "Change a word", "SU", "Ç")
    user.app.close()
    assert on_disk(home) == ["BANA Ç VER"] == [user.app.text]
