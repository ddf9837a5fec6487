trials: 5
seed: 0
methods: [mp, omp, damped-mp, tsc, auto, kmeans, knn-spectral]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {method: null, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  omp: {method: null, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  damped-mp: {method: null, m_max: 30, tau: 0.0, step: 0.3, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  tsc: {method: null, m_max: 5, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  auto: {method: null, m_max: null, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
study: all methods, no PCA
m_max_sweep: []
kmeans_start: k-means++
timings: null
subjects: [2, 5, 10, 20, 38]
reduced_dim: null
subspace_dim: 9
include_bad: false
