"""Routes the board that is open in KiCad with the netloom program."""
