trials: 15
seed: 0
methods: [mp, omp, ssc]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  omp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  ssc: {step: null, gamma: 20.0, l1_ratio: null, keep: 1.0, outliers: true, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
study: greedy against ℓ1-SSC, no PCA
m_max_sweep: [2, 3, 5, 7, 10, 15, 20]
kmeans_start: k-means++
timings: true
subjects: [2, 5, 10]
reduced_dim: null
subspace_dim: 9
include_bad: false
