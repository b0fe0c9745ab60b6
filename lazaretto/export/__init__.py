"""What leaves the page: pictures, tables of numbers and the briefing."""
