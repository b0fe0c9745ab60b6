"""Setting observed series against a model, and fitting the model to them."""
