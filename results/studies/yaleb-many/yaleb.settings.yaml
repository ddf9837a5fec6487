trials: 20
seed: 0
methods: [mp, omp]
m_max: null
tau: 0.0
method_settings:
  mp: {m_max: 10, tau: 0.0, step: null}
  omp: {m_max: 10, tau: 0.0, step: null}
study: many subjects
m_max_sweep: []
kmeans_start: k-means++
subjects: [20, 30, 38]
reduced_dim: 200
subspace_dim: 9
include_bad: false
