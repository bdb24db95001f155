"""A carer's first day and mornings, in Turkish, with the real commands and an emulated Cyton."""

import json
import subprocess
import sys
import time

from PySide6.QtWidgets import QComboBox, QListWidget

from bci_online import paths
from bci_online.acquisition.port_lock import PortLock
from bci_online.home import people, runner
from bci_online.home.widgets import for_carer
from bci_online.live.lock import locked
from tests.conftest import ROOT
from tests.home.conftest import settle_in


def introduces(carer, name):
    carer.open()
    carer.presses("Türkçe")
    carer.types(f"{name}\n")
    carer.reads("nöbet")
    carer.key("Return")
    assert "nöbet" in carer.text, "a second Enter accepted the warning"
    carer.presses("Okuduk, kabul ediyoruz")


def is_free(port):
    (lock := PortLock(port)).take()
    lock.release()
    with locked(paths.person_folder("Ayşe")):
        return True


def spelling(runs):
    """Whether so many runs of the speller have each recorded EEG, which is far more than a header."""
    files = paths.person_folder("Ayşe").glob("recordings/*speller*.xdf")
    return sum(file.stat().st_size > 15_000 for file in files) == runs


def test_the_first_day_and_the_next_morning_lead_to_a_running_speller(carer, cyton):
    introduces(carer, "Ayşe")
    carer.until(lambda: not carer.window.runner.busy)
    carer.tabs_to(QComboBox).setEditText(cyton.port)  # a pseudo-terminal is in no list of ports
    carer.presses("İleri")
    carer.reads("Bütün elektrotlar iyi")
    carer.presses("İleri")
    carer.presses("Başla")
    carer.reads("Alınan yanıt zayıf")  # the emulator plays noise
    assert "bakışa göre" in carer.text
    carer.key("Return")
    saved = people.settings_of("Ayşe")
    assert (saved.source.port, saved.screen.language, saved.speller.language) == (cyton.port, "tr", "tr")
    assert paths.profile_path("speller", "Ayşe").exists() and paths.consent_path("Ayşe").exists()

    paths.profile_path("speller", "Ayşe").unlink()  # it has only the hurried run's two boxes
    people.change("Ayşe", {("screen", "size"): [640, 480]})
    carer.open()
    carer.reads("Merhaba, Ayşe")
    carer.key("Return")
    carer.until(lambda: spelling(1))
    cyton.unplug()
    carer.reads("Başlıktan sinyal gelmiyor. Başlık açık mı, pili dolu mu")
    carer.presses("Durdur")
    carer.reads("Bir sorun var")
    assert "pili dolu mu" in carer.text
    cyton.plug()
    carer.presses("Tekrar dene")
    carer.until(lambda: spelling(2))
    carer.close()
    assert is_free(cyton.port)


def test_a_missing_dongle_and_then_a_flat_electrode_get_their_remedies(carer, cyton):
    settle_in(json.dumps(cyton.source))
    cyton.unplug()
    carer.open()
    carer.presses("Kontrol")
    carer.reads("Alıcıyı bilgisayara takın")
    cyton.stuck = {0: 0.0, 6: 0.0}
    cyton.plug()
    carer.presses("Tekrar dene")
    carer.reads("O1 elektrodunda sinyal yok. Kablosunun")  # before Fp1, which selects nothing
    cyton.unplug()
    carer.reads("Başlıktan sinyal gelmiyor")
    carer.key("Escape")
    carer.reads("Merhaba, Ayşe")
    carer.until(lambda: not carer.window.runner.busy)


def test_a_trial_is_kept_apart_from_the_person(carer):
    introduces(carer, "Ayşe")
    carer.tabs_to(QListWidget)
    for _ in range(6):
        carer.key("Down")
    carer.key("Return")
    carer.reads("Sanal kişinin başlığı")
    assert people.everyone() == ["Ayşe - deneme"] and not paths.person_folder("Ayşe").exists()


def test_a_headset_chosen_after_a_trial_is_not_asked_for_twice(carer, tmp_path):
    settle_in()
    carer.open()
    carer.presses("Başlığı değiştir")
    carer.key("Home")
    carer.tabs_to(QComboBox).setEditText(port := str(tmp_path / "ttyUSB0"))
    carer.key("Return")
    assert "Gerçek kişi için baştan" in carer.text
    carer.types("Can\n")
    carer.presses("Okuduk, kabul ediyoruz")
    assert "Başlığı takın" in carer.text
    assert people.settings_of("Can").source.port == port and paths.consent_path("Can").exists()
    assert people.settings_of("Ayşe").source.is_simulated


def test_a_name_that_is_no_folder_is_asked_for_again(carer):
    carer.open()
    carer.presses("English")
    carer.types("../x\n")
    carer.reads("only letters")


def test_a_damaged_settings_file_is_kept_and_the_carer_can_set_up_afresh(carer):
    path = settle_in(more="speller: [")
    carer.open()
    carer.presses("Set up afresh")
    carer.reads("Which headset")
    assert path.with_name("settings-earlier-1.yaml").read_text("utf-8").endswith("[")


def test_a_command_ends_when_the_window_dies(cyton):
    settle_in(json.dumps(cyton.source))
    words = [sys.executable, "-c", runner.START, ROOT, "tr", "speller", "--person", "Ayşe", "--headless", "--json"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as command:
        assert any(b"Sistem kapal" in line for line in command.stderr)
        while not spelling(1):
            assert command.poll() is None
            time.sleep(0.05)
        last = command.communicate(timeout=60)[0].splitlines()[-1]  # which closes its input, as a death would
    assert json.loads(last)["event"] == "text" and is_free(cyton.port)


def test_what_needs_a_terminal_is_set_apart():
    plain, typed = for_carer("bci-online is already running. End the other run. For someone else, add --person NAME.")
    assert plain == "bci-online is already running. End the other run." and typed.endswith("add --person NAME.")
