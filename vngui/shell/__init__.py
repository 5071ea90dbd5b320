"""What surrounds the panels: menus, docks, the welcome page, help and start-up advice."""
