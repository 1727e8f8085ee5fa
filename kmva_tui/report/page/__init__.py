"""One HTML file that works offline. Python gives plain values, and the template escapes all of them."""
