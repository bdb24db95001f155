"""The carer's window. It runs the commands, each in a process of its own, and edits the settings that they load."""
