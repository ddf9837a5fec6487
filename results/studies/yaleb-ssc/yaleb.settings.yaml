trials: 15
seed: 0
methods: [mp, omp, ssc]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {method: null, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  omp: {method: null, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  ssc: {method: null, m_max: null, tau: 0.0, step: null, gamma: 20.0, l1_ratio: null,
    keep: 1.0, outliers: true, affine: null}
study: greedy against ℓ1-SSC, no PCA
m_max_sweep: [2, 3, 5, 7, 10, 15, 20]
kmeans_start: k-means++
timings: true
subjects: [2, 5, 10]
reduced_dim: null
subspace_dim: 9
include_bad: false
