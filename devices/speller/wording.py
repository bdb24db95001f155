"""What the speller's keys and prompts say. Commands are in mixed case, so that none looks like a suggested word."""

from dataclasses import dataclass

from devices.speller.alphabet import Language
from translation import N_, NP_, translated

SPACE, DELETE, UNDO, REDO, MENU, MORE, NUMBERS = "␣", "⌫", "↶", "↷", "☰", "…", "123"
SIGNS = "%@"
AGAIN = "×2"  # the last letter once more

# Joins the keys that share one label, where a box holds more keys than labels.
JOINER = "\u00a0"

LAYOUT_NAMES = {
    "classic": N_("Classic: six boxes of letters"),
    "predictive": N_("Predictive: six boxes, and it guesses the word"),
    "keyboard": N_("Keyboard: a key for every letter"),
}


@dataclass(frozen=True)
class SpellerWording:
    """In English; `WORDING` has it in each language."""

    # Keys.
    add: str = N_("Add to the text")
    again: str = N_("Say again")
    back: str = N_("Back")
    care: str = N_("Care")
    change: str = N_("Change a word")
    clear: str = NP_("speller", "Clear")
    delete_word: str = N_("⌫ word")
    done: str = NP_("speller", "Done")
    edit: str = NP_("speller", "Edit")
    history: str = N_("History")
    keep_text: str = NP_("speller", "Continue")
    new_text: str = NP_("speller", "New text")
    older: str = NP_("speller", "Older")
    phrases: str = N_("Phrases")
    questions: str = N_("Questions")
    recall: str = N_("Edit it")
    rest: str = NP_("speller", "Rest")
    speak: str = N_("Speak")
    spell: str = N_("Spell")
    stop: str = N_("Stop voice")
    # Answers and calls, which are taken from the language that the person writes.
    yes: str = N_("Yes")
    no: str = N_("No")
    dont_know: str = N_("I don't know")
    wait: str = NP_("speller", "Wait")
    call: str = NP_("speller", "Call")
    cancel: str = N_("Cancel call")
    help: str = N_("I need help")
    # Prompts.
    again_to_answer: str = N_("Select it once more to answer.")
    ask: str = N_("Ask your question. This page stays open.")
    changing: str = N_("Write the new word. The rest of the text is kept.")
    choose_word: str = N_("Choose the word first.")
    cleared: str = N_("Cleared. ↶ brings the text back.")
    look_away: str = N_("Look away to go back.")
    no_history: str = N_("Nothing has been said or cleared yet.")
    nothing_to_say: str = N_("Nothing to say yet.")
    nothing_to_undo: str = N_("Nothing to undo.")
    offer: str = N_("This is your last text. Continue it?")
    ringing: str = N_("Calling. Press the space bar to answer")
    ringing_enter: str = N_("Calling. Press Enter to answer")
    silent: str = N_("The call cannot sound!")
    unsent: str = N_("The bell or phone was not reached!")
    which_letter: str = N_("Which letter? Look away to stop spelling.")
    which_word: str = N_("Which word is to be replaced?")
    word_deleted: str = N_("Word deleted. ↶ brings it back.")


WORDING: dict[Language, SpellerWording] = {
    "en": translated(SpellerWording(), "en"),
    "tr": translated(SpellerWording(), "tr"),
}
