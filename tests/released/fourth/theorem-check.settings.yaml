trials: 1
seed: 0
methods: [mp, omp]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  omp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
sizes:
- {ambient_dim: 12, subspace_dim: 3, subspaces: 3, points_per_subspace: 10, name: small,
  m_max: 3}
construction: equiangular
affinity: [0.2]
epsilon: [0.0, 0.05]
