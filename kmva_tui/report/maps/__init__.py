"""Answers on a map: what is shown, and where it lies. The app, the page and GIS files all draw from here."""
