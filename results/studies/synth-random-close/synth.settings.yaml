trials: 100
seed: 0
methods: [mp, omp]
m_max: null
tau: 0.0
affine: null
method_settings: {}
study: random subspaces, close together
m_max_sweep: [3, 5, 7, 10, 15, 20, 30]
kmeans_start: k-means++
timings: null
ambient_dim: [27, 32]
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: random
noise: ball
affinity: [0.02, 0.5, 0.86]
epsilon: []
snr_db: [6.0, 10.0, 14.0, 20.0, 30.0]
ccr_epsilon: []
tau_sweep: []
