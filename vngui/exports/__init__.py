"""Files that go out: rank lists, figures and the report, which repeat what the panels show."""
