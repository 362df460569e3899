"""From chloride profiles to the onset of corrosion in a member, for chloride-life and joint-failure."""
