"""Reading case counts from the files that agencies publish and spreadsheets save."""
