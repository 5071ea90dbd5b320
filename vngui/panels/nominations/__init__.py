"""The ranked nominations: the verdict, the list and its evidence."""
