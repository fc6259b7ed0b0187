"""Reading parameter files and case tables as people save them."""
