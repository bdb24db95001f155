"""Opening the parts of a live run from its flags: all that the commands with a headset or a window share."""
