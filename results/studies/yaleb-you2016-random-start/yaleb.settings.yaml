trials: 20
seed: 0
methods: [omp]
m_max: 5
tau: 0.001
method_settings:
  omp: {m_max: 5, tau: 0.001, step: null}
study: You et al., random starts
m_max_sweep: []
kmeans_start: random
subjects: [2, 10, 20, 30, 38]
reduced_dim: null
subspace_dim: 9
include_bad: false
