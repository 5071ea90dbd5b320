"""The numbers behind the window's pictures of networks and of a result. Nothing here affects a ranking."""
