"""One module per dock. Panels read the document and send it commands."""
