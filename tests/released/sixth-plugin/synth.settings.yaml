trials: 3
seed: 0
methods: [omp, nearest]
m_max: null
tau: 0.0
affine: null
method_settings:
  nearest:
    sweep:
      q: [3, 6]
study: null
m_max_sweep: [2, 4]
kmeans_start: k-means++
timings: null
ambient_dim: 20
subspace_dim: 4
subspaces: 3
points_per_subspace: 20
construction: equiangular
noise: ball
affinity: [0.5]
epsilon: []
snr_db: [6.0]
ccr_epsilon: []
tau_sweep: []
model: erased
model_arguments: {}
model_sweep:
  share: [0, 0.3]
