trials: 10
seed: 0
methods: [mp, omp, l1 (1.5), l1 (3), l1 (10), l1 (50)]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  omp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  l1 (1.5): {step: null, gamma: 1.5, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (3): {step: null, gamma: 3.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (10): {step: null, gamma: 10.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (50): {step: null, gamma: 50.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
study: greedy against ℓ1
m_max_sweep: [2, 3, 5, 7, 10, 15, 20, 30]
kmeans_start: k-means++
timings: true
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: equiangular
noise: ball
affinity: [0.02, 0.5, 0.86]
epsilon: []
snr_db: [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 14.0, 20.0]
ccr_epsilon: []
tau_sweep: []
