"""Random walks: models whose returns are independent."""
