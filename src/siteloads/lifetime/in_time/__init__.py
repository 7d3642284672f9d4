"""A life in time: its history from the records, and the damage of events and long cycles."""
