"""Reading and writing graph files, and downloading them."""
