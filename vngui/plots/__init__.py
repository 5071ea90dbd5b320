"""Plot parts shared by the panels. Importing any of them loads pyqtgraph and numpy."""
