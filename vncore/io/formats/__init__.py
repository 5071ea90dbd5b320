"""One module for each file format, and the builder that they share. `vncore.io.registry` lists them."""
