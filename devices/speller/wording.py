"""What the speller's keys and prompts say. Commands are in mixed case, so that none looks like a suggested word."""

from dataclasses import dataclass

from devices.speller.alphabet import Language

SPACE, DELETE, UNDO, REDO, MENU, MORE, NUMBERS = "␣", "⌫", "↶", "↷", "☰", "…", "123"
SIGNS = "%@"
AGAIN = "×2"  # the last letter once more

# Joins the keys that share one label, where a box holds more keys than labels.
JOINER = "\u00a0"


@dataclass(frozen=True)
class Wording:
    # Keys.
    add: str
    again: str
    back: str
    care: str
    change: str
    clear: str
    delete_word: str
    done: str
    edit: str
    history: str
    keep_text: str
    new_text: str
    older: str
    phrases: str
    questions: str
    recall: str
    rest: str
    speak: str
    spell: str
    stop: str
    # Answers and calls, which are taken from the language that the person writes.
    yes: str
    no: str
    dont_know: str
    wait: str
    call: str
    cancel: str
    help: str
    # Prompts.
    ask: str
    changing: str
    cleared: str
    look_away: str
    no_history: str
    nothing_to_say: str
    nothing_to_undo: str
    offer: str
    ringing: str
    ringing_enter: str
    silent: str
    unsent: str
    which_letter: str
    which_word: str
    word_deleted: str


WORDING: dict[Language, Wording] = {
    "en": Wording(
        add="Add to the text",
        again="Say again",
        back="Back",
        care="Care",
        change="Change a word",
        clear="Clear",
        delete_word=f"{DELETE} word",
        done="Done",
        edit="Edit",
        history="History",
        keep_text="Continue",
        new_text="New text",
        older="Older",
        phrases="Phrases",
        questions="Questions",
        recall="Edit it",
        rest="Rest",
        speak="Speak",
        spell="Spell",
        stop="Stop voice",
        yes="Yes",
        no="No",
        dont_know="I don't know",
        wait="Wait",
        call="Call",
        cancel="Cancel call",
        help="I need help",
        ask="Ask your question. This page stays open.",
        changing="Write the new word. The rest of the text is kept.",
        cleared=f"Cleared. {UNDO} brings the text back.",
        look_away="Look away to go back.",
        no_history="Nothing has been said or cleared yet.",
        nothing_to_say="Nothing to say yet.",
        nothing_to_undo="Nothing to undo.",
        offer="This is your last text. Continue it?",
        ringing="Calling. Press a key to answer",
        ringing_enter="Calling. Press Enter to answer",
        silent="The call cannot sound!",
        unsent="The bell or phone was not reached!",
        which_letter="Which letter? Look away to stop spelling.",
        which_word="Which word is to be replaced?",
        word_deleted=f"Word deleted. {UNDO} brings it back.",
    ),
    "tr": Wording(
        add="Metne ekle",
        again="Yine söyle",
        back="Geri",
        care="Bakım",
        change="Sözcük değiştir",
        clear="Temizle",
        delete_word=f"{DELETE} sözcük",
        done="Bitti",
        edit="Düzelt",
        history="Geçmiş",
        keep_text="Devam et",
        new_text="Yeni metin",
        older="Daha eski",
        phrases="İfadeler",
        questions="Sorular",
        recall="Düzenle",
        rest="Dinlen",
        speak="Seslendir",
        spell="Harf harf",
        stop="Sesi kes",
        yes="Evet",
        no="Hayır",
        dont_know="Bilmiyorum",
        wait="Bekle",
        call="Çağır",
        cancel="Çağrıyı bitir",
        help="Yardıma ihtiyacım var",
        ask="Sorunuzu sorun. Bu sayfa açık kalır.",
        changing="Yeni sözcüğü yazın. Metnin gerisi silinmez.",
        cleared=f"Temizlendi. {UNDO} metni geri getirir.",
        look_away="Geri dönmek için başka yere bakın.",
        no_history="Henüz söylenen ya da temizlenen bir şey yok.",
        nothing_to_say="Henüz söylenecek bir şey yok.",
        nothing_to_undo="Geri alınacak bir şey yok.",
        offer="Bu, son metniniz. Devam edilsin mi?",
        ringing="Sizi çağırıyor. Gelince bir tuşa basın",
        ringing_enter="Sizi çağırıyor. Gelince Enter'a basın",
        silent="Çağrı sesi çalınamıyor!",
        unsent="Zile ya da telefona ulaşılamadı!",
        which_letter="Hangi harf? Çıkmak için başka yere bakın.",
        which_word="Hangi sözcük değişsin?",
        word_deleted=f"Sözcük silindi. {UNDO} geri getirir.",
    ),
}
