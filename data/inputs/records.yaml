# Ratings of bridge decks in the US National Bridge Inventory, given by its inspectors; 9 is new.
# The counts are of a sample of 3,931 decks compiled by the PASS Lab, University of Texas at El Paso
# (its MMDM repository, MIT licence).
# No deck improves, so repaired decks seem to have been left out, and the fitted life is too long.
bridge_decks:
  counts: # the rating in 2008, then the number of decks at each rating in 2010
    9: {8: 3, 7: 2}
    8: {8: 381, 7: 242, 6: 8}
    7: {7: 2672, 6: 136, 5: 6}
    6: {6: 413, 5: 22, 3: 1}
    5: {5: 42, 4: 1}
    4: {4: 2}
