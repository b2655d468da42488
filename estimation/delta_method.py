"""How the errors of the fitted cells carry over to a mean payoff."""

import numpy as np

from .._base.types import Floats


def payoff_gradients(contexts: Floats, x: Floats, y: Floats, shares: Floats) -> Floats:
    """The derivative of the mean of xᵀM(z)y in each βᵢⱼ, which is the mean of xᵢyⱼz: (m, k, d).

    The contexts (n, d) enter that mean with these `shares` (n,). At an equilibrium it is the value's
    derivative too, as a small change of strategy there costs nothing.
    """
    return np.stack([(x * column[:, None]).T @ y for column in shares * contexts.T], axis=-1)


def delta_variances(gradients: Floats, covariance: Floats) -> Floats:
    """gᵀ Var(β̂) g, what each cell adds to the variance: (m, k, d) and (m, k, d, d) → (m, k)."""
    return np.maximum(np.einsum("ijp,ijpq,ijq->ij", gradients, covariance, gradients), 0.0)
