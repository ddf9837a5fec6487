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
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: equiangular
noise: ball
affinity: [0.02, 0.5, 0.86]
epsilon: [0.1, 0.4, 0.7]
snr_db: [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 14.0, 20.0]
ccr_epsilon: []
tau_sweep: []
model: null
model_arguments: {}
model_sweep: {}
