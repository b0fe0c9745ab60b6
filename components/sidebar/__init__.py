"""The side bar: what one decides, and under it what one assumes."""
