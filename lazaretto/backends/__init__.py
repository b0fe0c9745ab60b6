"""A Chart as Plotly, SVG, PNG or CSV, whatever it shows; and a model as a diagram or as TeX."""
