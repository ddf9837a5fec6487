# Theorem 3.2. These are the defaults of `ssc-repro theorem-check`.
methods: [mp, omp]
m_max: null
tau: 0
method_settings: {}
trials: 10
seed: 0

sizes:
  # The in-radius is exact here. Three iterations exhaust a subspace of dimension 3.
  - {name: small, ambient_dim: 12, subspace_dim: 3, subspaces: 3, points_per_subspace: 30, m_max: 3}
  - {name: paper, ambient_dim: 100, subspace_dim: 20, subspaces: 3, points_per_subspace: 150}
construction: equiangular
affinity: [0.02, 0.2, 0.5, 0.86]
epsilon: [0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4]
