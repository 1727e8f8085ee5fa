"""The process in which algorithms run, so that nothing they do can reach the terminal or the history."""
