trials: 20
seed: 0
methods: [omp]
m_max: 5
tau: 0.001
affine: null
method_settings:
  omp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 5, tau: 0.001, arguments: null}
study: You et al.
m_max_sweep: []
kmeans_start: k-means++
timings: null
subjects: [2, 10, 20, 30, 38]
reduced_dim: null
subspace_dim: 9
include_bad: false
