"""Saint-Venant torsion: the two problems, adaptivity, peak stress, and checks by hand."""
