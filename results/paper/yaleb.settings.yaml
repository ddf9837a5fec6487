trials: 100
seed: 0
methods: [mp, omp]
m_max: null
tau: 0.0
affine: null
method_settings: {}
display_names: {}
timings: null
study: null
m_max_sweep: []
kmeans_start: k-means++
subjects: [2, 3, 4, 5, 6, 7, 8, 9, 10]
reduced_dim: 200
subspace_dim: 9
include_bad: false
