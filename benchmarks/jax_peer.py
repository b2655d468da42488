"""What a researcher would write instead: EXP3 in self-play, in JAX, counting only the regret."""

import functools

import jax
import jax.numpy as jnp


@functools.partial(jax.jit, static_argnames="rounds")
def regrets(payoffs, low, high, keys, rounds):
    """One for each key. The row pays, and the noise has a standard deviation of 0.1."""
    k = len(payoffs)

    def play_round(scores, inputs):
        t, uniforms, noise = inputs
        gamma, rate = jnp.minimum(1, jnp.sqrt(k * jnp.log(k) / t)), jnp.sqrt(2 * jnp.log(k) / (t * k))
        x, y = strategies = (1 - gamma) * jax.nn.softmax(rate * scores) + gamma / k
        actions = (strategies.cumsum(axis=1)[:, :-1] <= uniforms[:, None]).sum(axis=1)
        paid = jnp.clip((payoffs[actions[0], actions[1]] + 0.1 * noise - low) / (high - low), 0, 1)
        gains = jax.nn.one_hot(actions, k) * jnp.array([1 - paid, paid])[:, None] / strategies
        return scores + gains, (x @ payoffs).max() - (payoffs @ y).min()

    def match(key):
        first, second = jax.random.split(key)
        draws = jax.random.uniform(first, (rounds, 2)), jax.random.normal(second, (rounds,))
        return jax.lax.scan(play_round, jnp.zeros((2, k)), (jnp.arange(1, rounds + 1), *draws))[1].sum()

    return jax.vmap(match)(keys)


def self_play(game, replications):
    keys = jax.random.split(jax.random.key(0), replications)
    return regrets(jnp.array(game.payoffs), *game.payoff_range, keys, game.rounds).block_until_ready()
