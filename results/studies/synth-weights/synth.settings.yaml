trials: 100
seed: 0
methods: [mp, MP refitted, OMP with MP weights, omp]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  omp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
study: picks and weights
m_max_sweep: []
kmeans_start: k-means++
timings: null
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: equiangular
noise: ball
affinity: [0.5, 0.86]
epsilon: []
snr_db: [-1.0, 6.0]
ccr_epsilon: []
tau_sweep: []
