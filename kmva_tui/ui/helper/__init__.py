"""The process that does the app's heavy work: a server, its client, and the messages between them."""
