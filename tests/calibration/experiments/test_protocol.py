import pytest

from calibration.experiments.protocol import load_protocol
from tests.conftest import STORED

COPY = "task: copy\ntexts: [su]\n"


def test_the_thesis_s_protocols_have_its_conditions(settings):
    speller, route, cued = (load_protocol(f"erkan-{name}", settings) for name in ("speller", "route", "cued"))
    assert speller.texts == ("ANNE", "BABA", "HELLO") and speller.forced and route.forced
    assert [str(each) for each in speller.conditions] == [f"classic, mec, {s} s" for s in (5, 4, 3, 2)]
    assert (len(route.conditions), len(cued.conditions), cued.trials * cued.repeats) == (12, 24, 56)


def test_a_file_as_people_type_it_reads_like_a_clean_one(settings, tmp_path):
    clean = "task: copy\ntexts: [İYİ, 'NO']\nforced: true\nconditions:\n  decoder: mec\n  window_s: [1.5, 2]\n"
    typed = "Task: Copy\r\nTEXTS: iyi, no\r\nForced: yes\r\nConditions:\r\n\tDecoder: MEC\r\n\tWindow-s: 1,5; 2\r\n"
    (path := tmp_path / "a.yaml").write_text(clean, encoding="utf-8")
    expected = load_protocol(str(path), settings)
    path.write_bytes(typed.encode("utf-16"))
    assert load_protocol(str(path), settings) == expected


def test_a_list_of_conditions_need_not_be_crossed(settings, tmp_path):
    (path := tmp_path / "a.yaml").write_text(
        COPY + "conditions:\n- {decoder: cca, window_s: [2, 3]}\n- layout: keyboard"
    )
    conditions = load_protocol(str(path), settings).conditions
    assert list(map(str, conditions)) == ["cca, 2 s", "cca, 3 s", "keyboard, self-paced"]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("texts: [su]", '"task" is missing'),
        ("task: spell", "'copy', 'route' or 'cued'"),
        ("task: copy", "a text to copy is missing"),
        ("task: copy\ntexts: [su, ' ']", "a text to copy is missing"),
        ("task: copy\ntexts: {en: [water]}", 'no texts under "tr:"'),
        ("task: copy\ntexts: [su €]", "no key for '€'"),
        ("task: copy\ntexts: [" + "a" * 81 + "]", "over 80 characters"),
        (COPY + "repeat: 2", 'Did you mean "repeats"'),
        (COPY + "repeats: 0", '"repeats" is'),
        (COPY + "decoder: mec", 'Indent it under "conditions:"'),
        (COPY + "forced: true", "a forced choice needs a window"),
        (COPY + "conditions: {window_s: '2,5'}", "Write 2.5 or [2, 5]"),
        (COPY + "conditions: {window_s: [2, -1]}", '"window_s" is'),
        (COPY + "conditions: {decoder: [cca, mek]}", 'Did you mean "mec"'),
        (COPY + "conditions: []", "empty list"),
        (COPY + "settings: {robot: {name: 'ev3:usb'}}", "may hold only"),
        (
            COPY + "settings: {decoder: {band_hz: [20, 45]}}\nconditions: {decoder: [adaptive, cca]}",
            "inside the decoder",
        ),
        ("task: route\ntexts: [su]", "means nothing"),
        ("task: route\nconditions: {layout: classic}", "has no layout"),
        ("task: cued\ntrial_s: 1\nconditions: {window_s: 2}", "longer than a trial"),
    ],
)
def test_a_bad_protocol_is_refused_before_a_window_opens(command, tmp_path, monkeypatch, text, says):
    monkeypatch.setattr("stimuli.window.open_window", lambda *_, **__: pytest.fail("a window was opened"))
    (path := tmp_path / "a.yaml").write_text(text, encoding="utf-8")
    done = command("experiment", path, "--person", "p01", "--simulated", "--output", tmp_path / "out")
    assert (done.code, done.out) == (2, "") and says in done.err
    assert not list(tmp_path.glob("out/*"))


def test_a_stored_protocol_still_loads(settings):
    protocol = load_protocol(str(STORED / "protocol_1.yaml"), settings)
    assert (protocol.name, protocol.texts, len(protocol.conditions), protocol.minutes) == (
        "every key",
        ("SU VER",),
        4,
        2,
    )
