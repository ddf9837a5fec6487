trials: 20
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
study: more affinities
m_max_sweep: [1, 2, 3, 5, 7, 10, 15, 20, 30, 50]
kmeans_start: k-means++
timings: null
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: equiangular
noise: ball
affinity: [0.3, 0.6, 0.7, 0.78]
epsilon: []
snr_db: [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 14.0, 20.0]
ccr_epsilon: []
tau_sweep: []
