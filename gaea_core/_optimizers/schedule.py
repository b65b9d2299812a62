"""The hyperparameters of the paper's method."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """The stages of training, and the coefficients of the augmented Lagrangian.

    With `scaled`, utilities are measured against the gain so far, and spending against the budget.
    One set of coefficients then suits problems of any size and unit.
    """

    epochs: int
    budget_after: int
    anneal_after: int
    cooling: float  # The paper's nu: the temperature's factor in each epoch.
    equity_mu: float
    budget_mu: float
    learning_rate: float = 0.2  # The paper gives none.
    multiplier_rate: float = 1.0  # The share of the full step that multipliers take.
    first_allowance: float = 1.0
    scaled: bool = False

    def allowance(self, epoch: int) -> float:
        """Return how many budgets the gates may spend, falling to one by the time they anneal.

        Room at first lets edges that are only useful together open together.
        """
        return float(self.first_allowance ** max(0.0, 1 - epoch / self.anneal_after))


DEFAULT = Schedule(
    epochs=1000,
    budget_after=5,
    anneal_after=400,
    cooling=0.998,
    equity_mu=1,
    budget_mu=1.5,
    multiplier_rate=0.05,
    first_allowance=2,
    scaled=True,
)
# The paper's table, with the two coefficients' labels put back as its equations have them.
PRESETS = {
    "synthetic": Schedule(
        epochs=700, budget_after=100, anneal_after=200, cooling=0.999, equity_mu=0.1, budget_mu=1e-6
    ),
    "road": Schedule(
        epochs=500, budget_after=100, anneal_after=200, cooling=0.995, equity_mu=1, budget_mu=1e-6
    ),
    "social": Schedule(
        epochs=1000,
        budget_after=100,
        anneal_after=300,
        cooling=0.995,
        equity_mu=1e4,
        budget_mu=1e-6,
    ),
}
