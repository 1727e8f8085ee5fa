"""The map: lines become dots, dots become a picture, and the widget moves over it."""
