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
subjects: [10]
reduced_dim: 200
subspace_dim: 9
include_bad: false
