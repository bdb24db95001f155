import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from bci_online.errors import InputError
from bci_online.settings.sections import with_file

CLEAN = """\
decoder:
  caution: 0.75
speller:
  targets_hz: [7.5, 8.57]
  phrases: [Yardım edin, no]
  layout: predictive
"""
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "Windows-1254 with CRLF": CLEAN.replace("\n", "\r\n").encode("cp1254"),
    "decimal commas": CLEAN.replace(".", ",").encode(),
    "semicolons": CLEAN.replace("[7.5, 8.57]", "7,5; 8,57").encode(),
    "tabs and empty lines": CLEAN.replace("\n  ", "\n\n\t").encode(),
    "Turkish capitals": CLEAN.replace("caution", "CAUTİON")
    .replace("layout: predictive", "Layout: PREDICTIVE")
    .encode(),
}


def loaded(settings, folder, content):
    path = folder / "settings.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return with_file(settings, path)


def test_a_file_changes_only_what_it_names(settings, tmp_path):
    changed = loaded(settings, tmp_path, CLEAN)
    assert (changed.decoder.caution, changed.speller.targets_hz) == (0.75, (7.5, 8.57))
    assert changed.speller.phrases == ("Yardım edin", "no")
    assert (changed.decoder.name, changed.robot) == (settings.decoder.name, settings.robot)
    assert loaded(settings, tmp_path, "# nothing yet\n") == settings


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_gives_the_same_settings(settings, tmp_path, content):
    assert loaded(settings, tmp_path, content) == loaded(settings, tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("decoder:\n  cation: 1", 'Unknown setting "decoder.cation".*Did you mean "caution"'),
        ("mains_hz: 60", 'indented under "source:"'),
        ("screen:\n  language:tr", 'Write "language: tr"'),
        ("screen:\n    monitor: 0\n  language: tr", "Line 3 .* indent the keys of one section alike"),
        ("decoder: cca", '"decoder" is a section'),
        ("decoder:\n  caution: 2", "\"decoder.caution\" is '2'.*less than or equal to 1"),
        ("decoder:\n  caution: .nan", "decoder.caution"),
        ("screen:\n  backend: qt", "'auto', 'pygame' or 'psychopy'"),
        ("screen: {}\nscreen: {}", "Line 2 .* repeats a key"),
        ("screen:\n  size: [1, 2", "Line 2 .* not valid YAML"),
        ("a: " + "[" * 5000, "nested over 20 levels"),
        ("a: &x [1]\nb: *x", "alias"),
        ("#" * 300_000, "too large"),
    ],
    ids=lambda value: value[:25],
)
def test_a_wrong_file_is_explained(settings, tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        loaded(settings, tmp_path, content)


@given(st.data())
def test_any_value_anywhere_is_taken_or_refused_in_words(settings, tmp_path_factory, data):
    section = data.draw(st.sampled_from(list(settings.model_dump())))
    key = data.draw(st.sampled_from(list(settings.model_dump()[section])))
    scalars = st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), st.text(max_size=8))
    value = data.draw(
        st.recursive(scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=2))
    )
    try:
        changed = loaded(settings, tmp_path_factory.getbasetemp(), yaml.safe_dump({section: {key: value}}))
    except InputError as error:
        assert "settings.yaml" in str(error)
    else:
        # What a recording stores of the settings gives the same settings back.
        assert settings.changed(changed.model_dump(mode="json")) == changed


@given(st.binary(max_size=200))
def test_any_bytes_are_taken_or_refused_in_words(settings, tmp_path_factory, content):
    try:
        assert loaded(settings, tmp_path_factory.getbasetemp(), content) == settings
    except InputError as error:
        assert "settings.yaml" in str(error)
