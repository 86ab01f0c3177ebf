"""The paper's theory: regimes, the complexity map and the hardness reductions."""
