from devices.speller.language.wordlist import word_list


def test_the_turkish_list_loses_english_and_unaccented_spellings_but_not_their_lookalikes():
    words = word_list("tr").keys()
    assert not {"COK", "İCİN", "DEGİL", "NASİL", "THE", "YOU", "00", "B"} & words
    assert {"ÇOK", "İÇİN", "IŞIK", "İSTANBUL", "O", "ON", "AT", "SU", "ŞU", "OLDU", "ÖLDÜ", "KAĞIT"} <= words
