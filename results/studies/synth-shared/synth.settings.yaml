trials: 50
seed: 0
methods: [mp, omp]
m_max: null
tau: 0.0
affine: null
method_settings: {}
study: shared directions
m_max_sweep: [3, 5, 7, 10, 15, 20, 30, 50, 100]
kmeans_start: k-means++
timings: null
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: equiangular
noise: ball
affinity: [0.86]
epsilon: []
snr_db: [5.0]
ccr_epsilon: []
tau_sweep: []
model: shared directions
model_arguments: {}
model_sweep:
  shared: [0, 8, 12, 14]
