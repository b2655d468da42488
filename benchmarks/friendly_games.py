"""Games with one clear equilibrium. Public names only, so that old checkouts can play them too."""

from ongamelearn import games

GAMES = "matrix-2x2", "matrix-4x4", "contextual-2x2", "contextual-4x4"
DOMINATED = {
    "3×3, one action each dominated, noise 1": games.Game(
        [[2, -1, 3], [-1, 1, 2], [-2, -2, 0]], maximizer="row", noise=1
    ),
    "3×3, saddle point, noise 1": games.Game(
        [[0, 0.5, 1], [-0.5, 1, -1], [-1, -1, 2]], maximizer="row", noise=1
    ),
    "6×6, random, noise 0.5": games.get("random:rows=6,columns=6,noise=0.5"),
    "3×3, win or lose, dominated": games.Game(
        [[0.6, 0.95, 0.9], [0.9, 0.7, 0.95], [0.5, 0.6, 0.4]], maximizer="row", noise=games.Bernoulli()
    ),
}
