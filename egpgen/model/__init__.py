"""Goal programs and linear models in arrays, and the bounds that follow from them."""
