trials: 1
seed: 0
methods: [mp, omp]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {m_max: 10, tau: 0.0}
  omp: {m_max: 10, tau: 0.0}
sizes:
- {ambient_dim: 12, subspace_dim: 3, subspaces: 3, points_per_subspace: 10, name: small,
  m_max: 3}
construction: equiangular
affinity: [0.2]
epsilon: [0.0, 0.05]
