"""What an experiment says on the screen, in each of the screen's languages."""

from typing import Literal

_PHRASES = {
    "part": ("Part {} of {}", "Bölüm {} / {}"),
    # Instructions, by the task.
    "copy": (
        "Copy each text by looking at the boxes. If you make a mistake, correct it.",
        "Her metni kutulara bakarak aynen yazın. Hata yaparsanız düzeltin.",
    ),
    "route": (
        "Drive the robot along the route: always look at the yellow arrow.",
        "Robotu rota boyunca sürün: hep sarı oka bakın.",
    ),
    "cued": (
        "Look at the marked box for as long as it flickers.",
        "Yanıp söndüğü sürece işaretli kutuya bakın.",
    ),
    "forced": (
        "A box is selected in every round, so move your eyes to the next one at once.",
        "Her turda bir kutu seçilir; bu yüzden gözlerinizi hemen sıradaki kutuya çevirin.",
    ),
    "place the robot": ("Put the robot at the start of the route.", "Robotu rotanın başına koyun."),
    "break": ("A break of {} seconds. Rest your eyes.", "{} saniye ara. Gözlerinizi dinlendirin."),
    "enter": ("Enter goes on sooner.", "Beklemeden geçmek için Enter'a basın."),
    # Progress.
    "text": ("Text {} of {}. Get ready", "Metin {} / {}. Hazır olun"),
    "timed text": ("Text {}, with {} left. Get ready", "Metin {}, kalan süre {}. Hazır olun"),
    "ready": ("Get ready", "Hazır olun"),
    "move": ("Look at the yellow arrow\nMoves left: {}", "Sarı oka bakın\nKalan hamle: {}"),
    "trial": ("Look at the marked box\nTrial {} of {}", "İşaretli kutuya bakın\nDeneme {} / {}"),
    # How an attempt ended.
    "reached": ("Done", "Tamam"),
    "passed": ("Done", "Tamam"),
    "given up": ("That is enough of this one", "Bu kadarı yeterli"),
    "time up": ("The time is up", "Süre doldu"),
}


def instructions(language: Literal["en", "tr"]) -> dict[str, str]:
    """Each phrase by its key."""
    return {key: english if language == "en" else turkish for key, (english, turkish) in _PHRASES.items()}
