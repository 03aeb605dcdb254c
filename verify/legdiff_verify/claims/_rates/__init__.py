"""What the claims on the method's rates share: their notation, and the two ways to decide them."""
