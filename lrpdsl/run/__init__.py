"""One run: it introduces the back ends to each other, and shares time and cores among them."""
