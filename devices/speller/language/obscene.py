"""Words that are never offered unasked: obscenities, slurs and the words of pornography. The list is model-written.

The body's plain names are not on it, because a patient needs them. Each entry is a pattern for a whole word. One that
ends in * takes any ending, so the innocent words that begin alike are excepted by name.
"""

import re

from devices.speller.alphabet import Language

_TURKISH = r"""
    AM AM[IK]+ AMQ+ AQ+ AMIN* AM[IİU]NAKO* AMIM* AMLAR* AML[IU] AMC[IİU][KĞG]* AMCI AMKO* AMSALA* MK OÇ OÇLAR*
    SİK(?!KE|LET|LO|LUS|LAMEN|ORSK)* SIK[Eİ]* SIKT[İI]R SIKTİ* SIKİ* SIKIK* HAS+[İI]K* SİE SK[TİE][İIYR]* SKM
    ANAN[IİU]* ANAS[Iİ]N[Iİ] AVRAD[Iİ]N[Iİ]* SOKAYIM SOKARIM SOKUK* KODUĞUM* KODUMUN* KOYDUĞUMUN
    GÖT(?!ÜR|EB|UR)* GOT[UÜ](?![RÜ])* GOTVER* GOTLE* KIÇ* BÜZÜK* BÜZÜĞ*
    YARRA* YARAK YARAK(?:LI|LAR|TA)* YARA[ĞG]* DALYAR* [TD]A[ŞS]+A[KĞG]* ÇÜK* MALAFAT*
    OR[OU]S[PB]* OROS ORSPU* KAHPE* KALTA[KĞG]* SÜRTÜ[KĞG]* SURTU[KG]* FAH[İI][ŞS]E* KEVAŞE*
    ŞILLI[KĞ]* ŞIRFINTI* KANCI[KĞ]*
    KER[H]?ANE* PEZEVEN* PEZO [GK]AVAT* GODOŞ* DEYYUS* DÜRZÜ* DALLAMA* PİÇ* PİC PİC(?:İ|İN|LER)
    İ[BP]NE* IBNE* PUŞT* PUST YAV[ŞS]A[KĞG]* ZENCİ(?!R)* GERİZEKA* NONOŞ* ŞEREFSİZ*
    BOK(?![SOE])* SIÇ(?!R|AN)* OSUR* DOMAL(?!AN)* DÜZÜŞ* SAKSO SAKSO[YC]*
    SEKS SEKS[İI](?!YON|N[İC])* SEKS(?:E|TE|TEN|LE) EROT[İI]* ORGAZM* MAST[ÜU]RBAS* ES[KC]ORT* ENSEST* FETİŞ*
"""
_ENGLISH = r"""
    \w*FUCK* FUK(?:S|ED|ER|IN|ING)? FCK* FUCC* FUX* STFU WTF* GTFO OMFG LMFAO MILFS? \w*SHIT(?!AK)* SHAT
    \w*CUNT(?!A)* TWATS?
    ASS ASSES ASSED (?:ASS|ARSE)(?:HOLE|HAT|WIPE)* ARSE[SD]? (?:BAD|DUMB|JACK|SMART|KICK|FAT)ASS* BUTTHOLE*
    \w*BITCH* BASTARD* SLUT* WHORE* WHORING HOES? SKANK* THOTS? PIMP(?:S|ING|ED)? HOOKERS? DOUCHE*
    DICKS? DICK(?:HEAD|WAD|LESS)* COCKS? COCKSUCK* PRICKS? BONERS? BOLLOCK* BALLSACK* WANK* TOSSERS? BUGGER*
    PUSSY* PUSSIES TITS? TITT[IY]* BOOBS? BOOBIES CLITS? CUM CUM(?:S|MING|MED|SHOTS?) JIZZ* SPUNK
    PISS* CRAP CRAP(?:S|PY|PED|PING) TURDS? GODDAM* DAMN DAMN(?:ED|IT) DAMMIT SHAG(?:S|GED|GING)?
    PORN* XXX* HENTAI BDSM DILDO* VIBRATORS? (?:BLOW|HAND|RIM|FOOT)JOB* GANGBANG* CREAMPIE* BUKKAKE DEEPTHROAT*
    ORG(?:Y|IES|ASM)* MASTURBAT* HORNY EROTIC* FETISH* KINKY ANAL SEX SEX(?:Y|IER|IEST|TING) NUDES THREESOMES? INCEST*
    NIGG(?!L)* NEGRO(?:ES)? FAGS? HOMOS?
    FAGG* DYKES? TRANN(?:Y|IES) RETARD(?:S|ED)? CHINKS? SPICS? KIKES? COONS? GOOKS? PAKIS?
"""


def _pattern(entries: str) -> re.Pattern[str]:
    whole = (entry.removesuffix("*") + r"\w*" if entry.endswith("*") else entry for entry in entries.split())
    return re.compile(rf"(?:{'|'.join(whole)})(?:'.*)?")


_PATTERNS = {"tr": _pattern(_TURKISH), "en": _pattern(_ENGLISH)}


def obscene(word: str, language: Language) -> bool:
    """The word is in upper case. Turkish word lists hold English swearing too."""
    if language == "tr" and _PATTERNS["tr"].fullmatch(word):
        return True
    return bool(_PATTERNS["en"].fullmatch(word.replace("İ", "I")))
