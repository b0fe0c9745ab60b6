"""What a run comes to: its peak, its counts and its burden, up to a day or over the whole outbreak."""
