trials: 2
seed: 0
methods: [mp, omp]
m_max: 3
tau: 0.0
affine: null
method_settings:
  mp: {m_max: 3, tau: 0.0}
  omp: {m_max: 3, tau: 0.0}
study: null
m_max_sweep: [2]
kmeans_start: k-means++
timings: null
ambient_dim: 20
subspace_dim: 4
subspaces: 3
points_per_subspace: 20
construction: equiangular
noise: ball
affinity: [0.5]
epsilon: [0.1]
snr_db: [3.0]
ccr_epsilon: []
tau_sweep: [0.5]
model: null
model_arguments: {}
model_sweep: {}
