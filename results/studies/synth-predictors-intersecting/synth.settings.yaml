trials: 20
seed: 0
methods: [mp, omp]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {method: null, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null, arguments: null}
  omp: {method: null, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null, arguments: null}
study: predictors, intersecting
m_max_sweep: [5, 10, 20]
kmeans_start: k-means++
timings: null
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: intersecting
noise: ball
affinity: [0.02, 0.5, 0.7, 0.86]
epsilon: []
snr_db: [-2.0, 0.0, 2.0, 4.0, 6.0, 10.0, 14.0]
ccr_epsilon: []
tau_sweep: []
