trials: 40
seed: 0
methods: [mp, omp]
m_max: 20
tau: 0.0
method_settings:
  mp: {m_max: 20, tau: 0.0, step: null}
  omp: {m_max: 20, tau: 0.0, step: null}
m_max_sweep: [2, 3, 5, 10, 15, 20, 30]
kmeans_start: k-means++
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: intersecting
noise: ball
affinity: [0.02, 0.5, 0.86]
epsilon: [0.1, 0.4, 0.7]
snr_db: [0.0, 3.0, 6.0]
ccr_epsilon: []
