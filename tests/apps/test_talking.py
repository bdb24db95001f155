"""Answering, calling, speaking, going back and resting, in every layout."""

import random

import pytest

from bci_online.apps import outputs
from bci_online.decoding.profile import Profile, with_profile
from bci_online.errors import InputError
from bci_online.events import Blink, Page, Prior, Rest, Rules, Selection
from bci_online.simulation.typist import TO_MENU, find_or_leave
from devices.speller import care, grid
from devices.speller.wording import WORDING
from stimuli.reports import Key
from tests.apps.speller_user import User
from tests.signals import only

TARGETS = {"classic": 6, "predictive": 6, "keyboard": grid.BOXES}
every_layout = pytest.mark.parametrize("layout", TARGETS)


class Heard(list):
    """Stands in for the voice and for the call."""

    problem = silent = unsent = None
    ringing = False

    def say(self, text):
        self.extend([text] if text else [])

    def stop(self):
        self.append(None)

    def ring(self, ringing):
        self.ringing = ringing

    def close(self, *_): ...

    def __bool__(self):
        return True


@pytest.fixture
def heard(monkeypatch):
    heard = Heard()
    monkeypatch.setattr(outputs, "Voice", lambda *_: heard)
    monkeypatch.setattr(outputs, "Call", lambda *_: heard)
    return heard


@pytest.fixture
def person(settings, home, heard):
    users = []

    def make(layout="classic", **speller):
        users.append(User(settings, TARGETS[layout], home, layout=layout, speak=True, **speller))
        return users[-1]

    yield make
    for user in users:
        user.app.close()


def menu(user, *labels):
    if any("…" in box for box in user.labels):
        user.press("…")
    user.press("☰", *labels)


def begin_a_word(user, layout):
    user.tap("SİST") if layout == "predictive" else user.press(*"SİST")
    user.selections = 0


@pytest.mark.slow
@pytest.mark.parametrize(("layout", "most"), [("keyboard", 2), ("classic", 3), ("predictive", 4)])
@pytest.mark.parametrize(
    ("language", "label", "said"),
    [
        ("tr", "Evet", "Evet"),
        ("tr", "Hayır", "Hayır"),
        ("tr", "Çağır", "Yardıma ihtiyacım var"),
        ("en", "Yes", "Yes"),
        ("en", "No", "No"),
        ("en", "Call", "I need help"),
    ],
)
def test_answers_and_the_call_are_near_and_leave_the_word_alone(person, heard, layout, most, language, label, said):
    user = person(layout, language=language)
    user.tap("SAL") if layout == "predictive" else user.press(*"SAL")
    before, user.selections = (user.scene.text, user.scene.pending, user.labels), 0
    menu(user)
    assert [box.large for box in user.scene.boxes if box.labels == (label,)] == [True]
    user.press(label)
    assert (user.selections, heard, user.scene.banner) == (most, [said], said)
    assert (user.scene.text, user.scene.pending, user.labels) == before
    assert heard.ringing == bool(user.scene.alert) == (label in ("Çağır", "Call"))


@every_layout
def test_the_page_for_questions_stays_open_and_each_answer_is_one_selection(person, heard, layout):
    user = person(layout)
    menu(user, "Questions")
    user.selections = 0
    for answer in ("Evet", "Bilmiyorum", "Hayır", "Bekle"):
        user.press(answer)
        assert user.scene.banner == answer
        user.wait(100)
        assert user.scene.banner == ""
    assert (user.selections, heard, user.app.text) == (4, ["Evet", "Bilmiyorum", "Hayır", "Bekle"], "")


def test_after_a_while_without_a_blink_an_answer_takes_a_second_selection(person, heard):
    user = person()
    menu(user, "Questions")
    user.app.handle(Blink(user.time))
    user.press("Evet")
    user.wait(20)
    user.press("Hayır")
    assert heard == ["Evet"] and "once more" in user.scene.message
    user.press("Hayır")
    assert heard == ["Evet", "Hayır"]


def test_a_wish_does_not_stay_on_the_screen_for_the_next_carer(person):
    user = person()
    menu(user, "Care", "Yeme içme", "İlacımı ver")
    user.wait(100)
    assert user.scene.banner == "İlacımı ver"
    user.wait(30)
    assert user.scene.banner == ""


def test_speak_does_not_say_the_guess_for_unsettled_taps(person, heard):
    user = person("predictive")
    user.tap("AĞRI")
    menu(user, "Speak")
    assert (heard, user.scene.message) == ([], "Choose the word first.")


@every_layout
def test_a_call_outlasts_time_and_other_talk_until_the_person_cancels_it(person, heard, layout):
    user = person(layout)
    menu(user, "Çağır")
    user.wait(100)
    menu(user, "Care", "Nefes", "Maskemi düzelt")
    assert heard.ringing and user.scene.alert and user.scene.banner == "Maskemi düzelt"
    menu(user)
    user.select(2, 2)
    assert heard.ringing and heard[-1] == "Yardıma ihtiyacım var"
    menu(user, "Çağrıyı bitir", "Çağrıyı bitir")
    assert not (heard.ringing or user.scene.alert or user.scene.banner)


@pytest.mark.parametrize("key", ["space", "a", "other"])
def test_any_key_answers_a_call_and_does_nothing_else(person, heard, key):
    user = person()
    menu(user, "Çağır")
    menu(user)
    assert user.app.hear(Key(name=key)) and not heard.ringing and not user.scene.alert
    user.wait(0.25)
    assert user.labels[2] == ("Çağır",) and user.inputs[-1] == Page()
    assert not user.app.hear(Key(name=key))


def test_the_spellers_own_typing_does_not_answer_a_call(person, heard, monkeypatch):
    monkeypatch.setattr(outputs, "Keyboard", lambda: None)
    user = person(type_keys=True)
    menu(user, "Çağır")
    user.app.hear(Key(name="a"))
    assert heard.ringing and "Enter" in user.scene.alert
    user.app.hear(Key(name="return"))
    assert not heard.ringing


def test_a_call_that_cannot_sound_says_so_on_the_screen_and_in_the_terminal(person, heard):
    user = person()
    menu(user, "Çağır")
    heard.silent = "No loudspeaker."
    assert "cannot sound" in user.scene.alert and user.app.notices() == ["No loudspeaker."]


def test_blinks_call_from_a_rest_and_never_cancel(person, heard):
    user = person()
    menu(user, "Rest")
    user.blink("call")
    user.blink("call")
    assert heard.ringing and user.scene.alert and not user.scene.dim
    user.app.hear(Key(name="other"))
    assert user.scene.dim


@pytest.mark.parametrize("asked", [True, False])
def test_lost_eeg_calls_once_after_half_a_minute_if_that_was_asked_for(person, heard, asked):
    user, rang = person(**{"call_when_lost": True} if asked else {}), []
    for seconds in (29, 30, 60, 0, 31):
        user.app.without_eeg(seconds)
        rang.append(heard.ringing)
        user.app.hear(Key(name="a"))
    assert rang == [False, asked, False, False, asked]


def test_a_profile_cannot_name_a_program(settings):
    profile = Profile(decoder="cca", settings={"speller": {"Call-Command": ["touch", "x"]}})
    with pytest.raises(InputError, match="names a program"):
        with_profile(settings, profile)


@pytest.mark.parametrize("language", ["tr", "en"])
def test_the_care_board_has_six_topics_of_six_phrases_which_are_said_and_not_written(person, heard, language):
    user, board = person(language=language), care.BOARDS[language]
    assert [len(phrases) for phrases in board.values()] == [6] * 6
    for topic, phrases in board.items():
        for phrase in phrases:
            menu(user, "Care", topic, phrase)
    assert (len(set(heard)), user.selections, user.app.text) == (36, 36 * 6, "")


def test_the_carer_replaces_adds_and_removes_topics(person, heard):
    user = person(care={"AĞRI": ["Dizim ağrıyor"], "Müzik": ["Radyoyu aç"], "yeme icme": [], "Sohbet": []})
    menu(user, "Care")
    assert user.labels == [("AĞRI",), ("Pozisyon",), ("Nefes",), ("Temizlik",), ("Müzik",), ("Back",)]
    user.press("AĞRI")
    assert [box for box in user.labels if box] == [("Dizim ağrıyor",), ("Back",)]


def test_an_added_topic_costs_pain_no_selection(person):
    user = person(care={"Müzik": ["Radyoyu aç"]})
    menu(user, "Care")
    assert (user.labels[0], user.labels[5]) == (("Ağrı",), ("Sohbet", "Müzik"))


@pytest.mark.parametrize("phrases", [None, [""]])
def test_a_topic_left_blank_by_mistake_is_refused_and_not_removed(settings, phrases):
    with pytest.raises(InputError, match=r"speller\.care\.Ağrı"):
        settings.changed({"speller": {"care": {"Ağrı": phrases}}})


def test_a_phrase_of_ones_own_is_written_between_words_but_not_inside_one(person, heard):
    user = person(phrases=["Evet"])
    user.type("SİST")
    menu(user, "Phrases", "“EVET”")
    user.press("E", "M", "␣")
    menu(user, "Phrases", "“EVET”")
    assert (user.app.text, heard) == ("SİSTEM EVET", ["EVET", "EVET"])


@every_layout
def test_speak_says_only_what_is_new(person, heard, layout):
    user = person(layout)
    for text in ("SU VER", "SU VER. ÇOK", "SU VER. ÇOK SUSADIM"):
        user.type(text)
        menu(user, "Speak")
    menu(user, "Speak")
    assert heard == ["SU VER", "ÇOK", "SUSADIM"]
    user.press("Say again")
    menu(user, "Stop voice")
    user.blink("stop")
    assert heard[3:] == ["SUSADIM", None, None]


def test_what_was_changed_since_it_was_said_is_said_again(person, heard):
    user = person()
    for keys in ("SU", "SADIM", "␣ÇAY␣VER", "⌫⌫⌫KOY"):
        user.press(*keys, "☰", "Speak")
    user.press("☰", "Edit", "Clear", "S", "U", "☰", "Speak")
    assert heard == ["SU", "SUSADIM", "ÇAY VER", "ÇAY KOY", "SU"]


@every_layout
def test_sentences_are_spoken_as_they_end_but_numbers_and_addresses_end_none(person, heard, layout):
    person(layout, speak_sentences=True).type("SU VER. 3.5 A@B.COM MU? EV")
    assert heard == ["SU VER.", "3.5 A@B.COM MU?"]


@every_layout
def test_the_last_fifty_things_can_be_said_again(person, heard, layout):
    user = person(layout, phrases=[f"{n}" for n in range(20)])
    for phrase in range(20):
        menu(user, "Phrases", f"“{phrase}”")
    for topic, phrases in care.BOARDS["tr"].items():
        for phrase in phrases:
            menu(user, "Care", topic, phrase)
    menu(user, "Evet")
    menu(user, "History")
    entries = []
    while entries.extend(box for box in user.labels[:4] if box) or user.labels[4]:
        user.press("Older")
    assert (len(entries), entries[0], entries[-1]) == (50, ("“TELEVİZYONU AÇ”",), ("“6”",))
    user.press("“6”", "Say again")
    assert heard[-1] == "6"


@pytest.mark.slow
@every_layout
@pytest.mark.parametrize(
    ("text", "old", "changed"),
    [
        ("BANA ÇAY VER", "ÇAY", "BANA SU VER"),
        ("ÇAY, LÜTFEN", "ÇAY", "SU, LÜTFEN"),
        ("SAAT 3.5 İYİ.", "3.5", "SAAT SU İYİ."),
    ],
)
def test_a_word_in_the_middle_is_replaced_and_the_rest_stays(person, layout, text, old, changed):
    user = person(layout)
    user.type(text)
    shown = user.shown
    menu(user, "Edit", "Change a word", old)
    assert user.scene.text + old + user.scene.after == text
    if layout == "predictive":
        user.tap("SU")
        user.press("SU")
    else:
        user.press(*"SU␣")
    assert (user.app.text, user.scene.after, user.shown) == (changed, "", shown.replace(old, "SU"))
    for _ in range(4):
        user.blink("undo")
    assert user.shown == shown


def test_a_word_far_back_is_removed(person):
    user = person()
    words = [f"{first}{second}" for first in "ABCDEFGH" for second in "ABCDEFG"]
    user.type(" ".join(words))
    user.press("☰", "Edit", "Change a word", "Older", "Older", "AB", "☰", "Edit", "Done")
    assert user.app.text.split(" ") == [word for word in words if word != "AB"]


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["predictive", "keyboard"])
@pytest.mark.parametrize(
    "text", ["Saat 3. Ve", "Saat 3. İlaç", "Ali@posta.com", "Saat 12:30, 3,5 ve 2.5", "Www.ev.net", "1, 2"]
)
def test_spacing_and_case_after_a_full_stop_need_no_mending(person, layout, text):
    user = person(layout, case="sentence")
    pressed, select = [], user.select
    user.select = lambda box: (pressed.append(user.labels[box]), select(box))
    assert user.type(text) == text
    assert not {("⌫",), ("↶",)} & set(pressed)
    assert layout == "keyboard" or (("␣",) in pressed) == text.startswith(("1", "Saat 12"))


def test_a_letter_after_a_number_and_a_full_stop_gets_its_space(person):
    user = person("keyboard")
    user.press("☰", "3", "☰", ".", "V", "E")
    assert user.app.text == "3. VE"


@every_layout
def test_a_rest_is_dark_takes_no_selection_and_keeps_the_text(person, layout):
    user = person(layout)
    begin_a_word(user, layout)
    before = user.scene
    menu(user, "Rest")
    user.select(0, 1)
    assert only(Rest, user.inputs) == [Rest()] and user.scene.dim and not user.scene.boxes
    user.wake()
    assert user.scene == before


def test_the_keyboards_pages_of_six_boxes_get_the_six_boxes_rules_and_no_other_frequency(person):
    user = person("keyboard")
    menu(user, "Questions")
    assert user.scene.layout == "speller" and user.inputs[-3:-1] == [Rules(0.5, 1.5, 5), Page()]
    assert only(Prior, user.inputs)[-1].probabilities == pytest.approx([1 / 6] * 6 + [0] * 31)
    assert user.app.handle(Selection(user.time, 27, 20)) == [] and not user.scene.banner
    user.press("Back")
    assert user.scene.layout == "keyboard" and only(Rules, user.inputs)[-1] == Rules(0.5, 0.75, 5)


@pytest.mark.slow
@pytest.mark.parametrize(("layout", "n_targets"), [*TARGETS.items(), ("classic", 2), ("classic", 4)])
@pytest.mark.parametrize("language", ["tr", "en"])
def test_from_any_page_gaze_alone_reaches_the_call_and_returns_with_nothing_lost(settings, layout, n_targets, language):
    settings = settings.changed({"screen": {"language": language}})
    wording, chance, seen = WORDING[language], random.Random(24), set()
    user = User(settings, n_targets, layout=layout, language=language, phrases=["bir", "iki"])

    def reach(labels, done):
        for _ in range(60):
            if done():
                return
            if not user.scene.boxes:
                user.wake()
            elif (box := find_or_leave(user.scene, [*labels, wording.back])) is None:
                user.wait(10)
            else:
                user.select(box)
        pytest.fail(f"Trapped at {user.scene}")

    def written():
        return user.scene.text, user.scene.pending, user.scene.after

    for walk in range(100):
        if walk % 2:
            reach(TO_MENU, lambda: any(wording.edit in " ".join(box) for box in user.labels))
        for _ in range(chance.randrange(8)):
            user.select(chance.randrange(len(user.labels) or 1))
        seen.add(user.scene.message)
        before = written()
        user.app.hear(Key(name="other"))
        reach([wording.call, *TO_MENU], lambda: user.scene.alert)
        reach([wording.cancel, *TO_MENU], lambda: not user.scene.alert)
        assert written() == before and not user.app._speller.opened
    assert {wording.ask, wording.look_away} & seen
