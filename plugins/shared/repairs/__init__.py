"""How works change the advance of carbonation and chloride. Pure mathematics: depths in mm, ages in years."""
