"""One verdict of a check."""

from dataclasses import dataclass

from translation import N_

# A subject is English in JSON. These put it in the catalogue, for people.
SUBJECTS = (
    *(N_("stream"), N_("electrode"), N_("screen"), N_("response"), N_("locking")),
    *(N_("robot"), N_("battery"), N_("cables"), N_("motors"), N_("sensor"), N_("wheels")),
)


@dataclass(frozen=True)
class Finding:
    subject: str
    ok: bool
    text: str
    remedy: str = ""
