import json
import os
from html.parser import HTMLParser

import numpy as np
import pytest

from bci_online.cli import main
from bci_online.recording.export import write_recording
from bci_online.recording.recording import Recording
from bci_online.signals.channels import Signal
from tests.recording.made_up import cued, noise_uv, record_troubled_run


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.texts = set(), [], []
        self.feed(html)
        self.text = "|".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]

    def handle_data(self, data):
        self.texts += [data.strip()] if data.strip() else []


@pytest.fixture
def report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def report(*arguments):
        assert main(["report", *arguments, "--output", "out.html"]) == 0
        return Page((tmp_path / "out.html").read_text(encoding="utf-8"))

    return report


def test_a_cued_recording_is_scored_as_evaluate_scores_it(report, tmp_path, capsys):
    write_recording(cued(), tmp_path / "cued.edf")
    flags = ["--decoder", "cca", "--skip", "2.5"]
    assert main(["evaluate", "cued.edf", "--window", "0.5", "--json", *flags]) == 0
    scored = json.loads(capsys.readouterr().out)
    page = report("cued.edf", *flags)
    assert f"|0.5 s|9|{scored['accuracy']:.1%}|{scored['bits_per_minute']:.1f}|" in page.text
    # Three targets, all right, in 1.5 s and a gaze shift of 0.5 s: 30 log2(3) bits a minute.
    assert "|1.5 s|9|100.0%|47.5|" in page.text
    assert "|10\xa0Hz|0|3|0|0|" in page.text
    sections = ["What went well", "What to change", "Timeline", "Confusion matrix", "Spectrum for each target"]
    assert [text for text in page.texts if text in sections] == sections


def test_a_live_run_shows_its_own_events_its_text_and_its_troubles(report, tmp_path):
    record_troubled_run(tmp_path / "run.xdf")
    text = report("run.xdf").text
    for words in (
        *("2 selections in 16 s switched on", "|ŞU AN|", "The route", "Flat: O1 for 25% of the time"),
        *("2.0 s of EEG are missing", "dropped 2.5% of its frames at 60 Hz", "|9.0 s|stall|No samples for 1 s."),
    ):
        assert words in text


def test_a_decoding_flag_replays_a_live_run_and_keeps_its_faults(report, tmp_path):
    record_troubled_run(tmp_path / "run.xdf")
    text = report("run.xdf", "--decoder", "cca", "--switch", "none").text
    assert all(words in text for words in ("Replayed: decoder cca", "0 selections in 20 s", "|stall|"))


def test_the_page_is_private_fetches_nothing_and_keeps_text_as_text(report, tmp_path):
    typed, name, message = "</blockquote><script>x</script>", "O1-<img src=x> $\\frac$", "<iframe> &amp;"
    record_troubled_run(tmp_path / "a&b.xdf", Signal(250, (name, "Oz")), typed, message)
    page = report("a&b.xdf")
    assert {typed, name, message, "a&b.xdf"} <= set(page.texts)
    assert not page.tags & {"script", "img", "iframe", "link"}
    assert page.links and all(link.startswith(("#", "data:")) for link in page.links)
    assert "://" not in (tmp_path / "out.html").read_text(encoding="utf-8")
    assert os.name != "posix" or not (tmp_path / "out.html").stat().st_mode & 0o077


@pytest.mark.parametrize(
    ("names", "samples_uv", "words"),
    [
        (("1", "2"), noise_uv(2, 1000), "--names"),
        (("Oz", "Fp1"), np.zeros((2, 1000)), "Flat: Oz"),
        (("Oz",), np.full((1, 1000), np.nan), "4.0 s of EEG are missing"),
        (("Oz",), noise_uv(1, 10), "0 selections"),
    ],
    ids=["unnamed", "flat", "missing", "short"],
)
def test_a_recording_with_nothing_to_decode_still_gets_its_report(report, tmp_path, names, samples_uv, words):
    write_recording(Recording(Signal(250, names), samples_uv), tmp_path / "a.fif")
    assert words in report("a.fif").text


def test_only_an_earlier_report_is_replaced_unasked(report, tmp_path, capsys):
    record_troubled_run(tmp_path / "run.xdf")
    report("run.xdf")
    report("run.xdf")
    (tmp_path / "run.html").write_text("my notes", encoding="utf-8")
    assert main(["report", "run.xdf"]) == 2
    assert main(["report", "run.xdf", "--output", "run.xdf", "--overwrite"]) == 2
    assert "End --output with .html" in capsys.readouterr().err
    (tmp_path / "run.xdf").rename(tmp_path / "run")
    assert main(["report", "run", "--output", "run", "--overwrite"]) == 2
    assert "the recording itself" in capsys.readouterr().err
    assert (tmp_path / "run.html").read_text(encoding="utf-8") == "my notes"
