"""The multiple-choice knapsack with several budgets."""
