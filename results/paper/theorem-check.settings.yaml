trials: 10
seed: 0
methods: [mp, omp]
m_max: null
tau: 0.0
affine: null
method_settings: {}
display_names: {}
sizes:
- {ambient_dim: 12, subspace_dim: 3, subspaces: 3, points_per_subspace: 30, name: small,
  m_max: 3}
- {ambient_dim: 100, subspace_dim: 20, subspaces: 3, points_per_subspace: 150, name: paper,
  m_max: null}
construction: equiangular
affinity: [0.02, 0.2, 0.5, 0.86]
epsilon: [0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4]
