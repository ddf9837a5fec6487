trials: 15
seed: 0
methods: [mp, omp, l1 (2), l1 (5), l1 (15), l1 (50), l1 (200)]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  omp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  l1 (2): {step: null, gamma: 2.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (5): {step: null, gamma: 5.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (15): {step: null, gamma: 15.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (50): {step: null, gamma: 50.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (200): {step: null, gamma: 200.0, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: l1, m_max: null, tau: 0.0, arguments: null}
study: greedy against ℓ1
m_max_sweep: [2, 3, 5, 7, 10, 15, 20, 30]
kmeans_start: k-means++
timings: true
subjects: [2, 5, 10]
reduced_dim: 200
subspace_dim: 9
include_bad: false
