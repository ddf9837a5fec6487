trials: 4
seed: 0
methods: [mp, omp, damped-mp, tsc, lsr]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp:
    sweep:
      m_max: [3, 10, 30]
  omp:
    sweep:
      m_max: [3, 10]
  damped-mp:
    step: 0.15
    sweep:
      m_max: [20, 60]
  tsc:
    sweep:
      m_max: [5, 30]
  lsr:
    gamma: 0.3
    sweep:
      m_max: [30]
study: the law on random subspaces, far apart and close
m_max_sweep: []
kmeans_start: k-means++
timings: null
ambient_dim: [27, 32, 100, 200]
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: random
noise: ball
affinity: [0.02, 0.5, 0.86]
epsilon: []
snr_db: [-5.0, -3.0, -1.0, 3.0, 6.0, 10.0, 20.0]
ccr_epsilon: []
tau_sweep: []
model: null
model_arguments: {}
model_sweep: {}
