"""Self-play for networks: a policy gradient that a magnet keeps from circling, and its true Nash gap.

python examples/self_play_magnet.py [GAME] [--seed 0] [--plot gap.png]
"""

import argparse
import copy

import matplotlib.pyplot as plt
import numpy as np
import torch
from torch import nn

from ongamelearn import envs, evaluation, games

COPIES, STEPS, POINTS = 1024, 4000, 20
WIDTH, LEARNING_RATE = 64, 3e-3
PULL = 0.3  # towards the magnet, in standard deviations of the payoffs
FOLLOW = 0.001  # how far the magnet moves towards the policy at each step


class Player(nn.Module):
    """From a context to its actions' logits, and to the reward that it expects."""

    def __init__(self, actions, typical_contexts):
        super().__init__()
        contexts = torch.as_tensor(typical_contexts)
        self.mean, self.std = contexts.mean(0), contexts.std(0).clamp(min=1e-6)
        self.layers = nn.Sequential(
            nn.Linear(len(self.mean), WIDTH),
            nn.ReLU(),
            nn.Linear(WIDTH, WIDTH),
            nn.ReLU(),
            nn.Linear(WIDTH, actions + 1),
        )
        nn.init.zeros_(self.layers[-1].weight)  # so that it begins with uniform play
        nn.init.zeros_(self.layers[-1].bias)

    def forward(self, contexts):
        outputs = self.layers((torch.as_tensor(contexts, dtype=torch.float32) - self.mean) / self.std)
        return outputs[:, :-1].log_softmax(1), outputs[:, -1]

    @torch.no_grad()
    def policy(self, contexts):
        return self(contexts)[0].exp().numpy()


def loss(log_policy, expected, actions, rewards, log_magnet, pull):
    """REINFORCE with a learned baseline, plus the divergence from the magnet."""
    advantages = rewards - expected
    gain = advantages.detach() * log_policy.gather(1, actions[:, None])[:, 0]
    divergence = (log_policy.exp() * (log_policy - log_magnet)).sum(1)
    return (pull * divergence - gain + advantages**2 / 2).mean()


def train(game, pull=PULL, seed=0, steps=STEPS, points=POINTS):
    """Yields the rounds played and the true Nash gap, at the start and then at `points` even steps."""
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    env = envs.vector_env(game, COPIES, max_cycles=steps, dtype=np.float32)
    observations, _ = env.reset(seed=seed)
    players = {name: Player(env.action_space(name).n, observations[name]) for name in env.agents}
    magnets, both = copy.deepcopy(players), nn.ModuleList(players.values())
    optimizer = torch.optim.Adam(both.parameters(), LEARNING_RATE, betas=(0.5, 0.999))
    schedule = torch.optim.lr_scheduler.LinearLR(optimizer, 1.0, 0.0, steps)
    scale = None

    def gap():
        return evaluation.score(game, *(player.policy for player in both), vectorized=True).gap

    yield 0, gap()
    for step in range(1, steps + 1):
        outputs = {name: player(observations[name]) for name, player in players.items()}
        actions = {name: torch.multinomial(outputs[name][0].exp(), 1)[:, 0] for name in players}
        with torch.no_grad():
            log_magnets = {name: magnet(observations[name])[0] for name, magnet in magnets.items()}
        observations, rewards, *_ = env.step(actions)
        scale = scale or rewards["player_0"].std() or 1.0

        optimizer.zero_grad()
        for name in players:
            own = torch.as_tensor(rewards[name] / scale, dtype=torch.float32)
            loss(*outputs[name], actions[name], own, log_magnets[name], pull).backward()
            for slow, fast in zip(magnets[name].parameters(), players[name].parameters(), strict=True):
                slow.data.lerp_(fast.data, FOLLOW)
        optimizer.step()
        schedule.step()
        if step % (steps // points) == 0:
            yield step * COPIES, gap()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("game", nargs="?", default="contextual-2x2")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plot", default="gap.png", help="redrawn as training goes")
    arguments = parser.parse_args()
    game, (figure, ax) = games.get(arguments.game), plt.subplots(figsize=(6, 3.6), layout="constrained")
    ax.set(title=game.name, xlabel="Rounds", ylabel="True Nash gap", yscale="log")
    for label, pull in (("with the magnet", PULL), ("without", 0.0)):
        (line,), curve = ax.plot([], [], marker=".", label=label), []
        for rounds, gap in train(game, pull, arguments.seed):
            curve.append((rounds, gap))
            print(f"{label}: after {rounds:,} rounds the Nash gap is {gap:.4f}")
            line.set_data(*zip(*curve, strict=True))
            ax.relim()
            ax.autoscale_view()
            ax.legend()
            figure.savefig(arguments.plot, dpi=150)


if __name__ == "__main__":
    main()
