"""Linear forms and systems, in which every part is written."""
