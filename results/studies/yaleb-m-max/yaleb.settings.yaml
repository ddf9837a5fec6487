trials: 60
seed: 0
methods: [mp, omp]
m_max: 20
tau: 0.0
affine: null
method_settings:
  mp: {method: null, m_max: 20, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  omp: {method: null, m_max: 20, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
study: more picks
m_max_sweep: [1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50]
kmeans_start: k-means++
timings: null
subjects: [2, 3, 4, 5, 6, 7, 8, 9, 10]
reduced_dim: 200
subspace_dim: 9
include_bad: false
