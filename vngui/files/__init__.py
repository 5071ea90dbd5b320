"""Files that come in: graphs and the lists that go with them, the import preview, and sessions."""
