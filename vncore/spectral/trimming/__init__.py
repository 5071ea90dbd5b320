"""The defences that decide which vertices of G2 to drop: model, diffuse and degree."""
