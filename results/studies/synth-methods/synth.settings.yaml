trials: 5
seed: 0
methods: [mp, omp, damped-mp, tsc, auto, kmeans, knn-spectral]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  omp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  damped-mp: {step: 0.3, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: null, m_max: 30, tau: 0.0, arguments: null}
  tsc: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 5, tau: 0.0, arguments: null}
  auto: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
study: all methods
m_max_sweep: []
kmeans_start: k-means++
timings: null
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: equiangular
noise: ball
affinity: [0.02, 0.5, 0.86]
epsilon: [0.1, 0.4, 0.7]
snr_db: [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 14.0, 20.0]
ccr_epsilon: []
tau_sweep: []
