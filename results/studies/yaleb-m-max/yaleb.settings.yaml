trials: 60
seed: 0
methods: [mp, omp]
m_max: 20
tau: 0.0
method_settings:
  mp: {m_max: 20, tau: 0.0, step: null}
  omp: {m_max: 20, tau: 0.0, step: null}
study: more picks
m_max_sweep: [2, 3, 5, 10, 15, 20, 30]
kmeans_start: k-means++
subjects: [2, 3, 4, 5, 10]
reduced_dim: 200
subspace_dim: 9
include_bad: false
