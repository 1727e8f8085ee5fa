"""From delimited text and workbooks to named columns and their numbers."""
