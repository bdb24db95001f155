"""The care board that the speller ships with. Its phrases are model-written, and no therapist has checked them."""

from collections.abc import Mapping, Sequence

from devices.speller.alphabet import Language, as_typed

Board = dict[str, tuple[str, ...]]

BOARDS: dict[Language, Board] = {
    "tr": {
        "Ağrı": (
            "Ağrım var",
            "Başım ağrıyor",
            "Göğsüm ağrıyor",
            "Sırtım ağrıyor",
            "Karnım ağrıyor",
            "Ağrı kesici istiyorum",
        ),
        "Pozisyon": (
            "Beni sağa çevir",
            "Beni sola çevir",
            "Beni oturt",
            "Beni yatır",
            "Yastığımı düzelt",
            "Üstümü ört",
        ),
        "Nefes": (
            "Nefes alamıyorum",
            "Aspire et",
            "Maskemi düzelt",
            "Cihazı kontrol et",
            "Başımı yükselt",
            "Pencereyi aç",
        ),
        "Temizlik": (
            "Tuvaletim geldi",
            "Altımı değiştir",
            "Ağzımı sil",
            "Gözlerimi sil",
            "Yıkanmak istiyorum",
            "Kaşınıyorum",
        ),
        "Yeme içme": ("Susadım", "Acıktım", "Doydum", "Daha yavaş", "Midem bulanıyor", "İlacımı ver"),
        "Sohbet": (
            "Yanımda kal",
            "Yalnız kalmak istiyorum",
            "Teşekkür ederim",
            "Seni seviyorum",
            "Ailemi ara",
            "Televizyonu aç",
        ),
    },
    "en": {
        "Pain": (
            "I am in pain",
            "My head hurts",
            "My chest hurts",
            "My back hurts",
            "My stomach hurts",
            "I need a painkiller",
        ),
        "Position": ("Turn me right", "Turn me left", "Sit me up", "Lay me down", "Fix my pillow", "Cover me up"),
        "Breathing": (
            "I can't breathe",
            "I need suction",
            "Fix my mask",
            "Check the machine",
            "Raise my head",
            "Open the window",
        ),
        "Washing": ("I need the toilet", "Change my pad", "Wipe my mouth", "Wipe my eyes", "I want a wash", "I itch"),
        "Food and drink": (
            "I am thirsty",
            "I am hungry",
            "I am full",
            "Slow down",
            "I feel sick",
            "My medicine, please",
        ),
        "Company": (
            "Stay with me",
            "I want to be alone",
            "Thank you",
            "I love you",
            "Phone my family",
            "Put the TV on",
        ),
    },
}


def board(language: Language, changes: Mapping[str, Sequence[str]]) -> Board:
    """A topic among the `changes` replaces the shipped one of that name, or is added. One with no phrases goes."""
    topics = {_spelling(topic): (topic, phrases) for topic, phrases in BOARDS[language].items()}
    for topic, phrases in changes.items():
        topics[_spelling(topic)] = topic, tuple(" ".join(phrase.split()) for phrase in phrases)
    return {topic: phrases for topic, phrases in topics.values() if phrases}


def _spelling(topic: str) -> str:
    """The same however the name is capitalised, and with or without its Turkish letters."""
    return as_typed(topic, "tr").translate(str.maketrans("ÇĞİÖŞÜ", "CGIOSU"))
