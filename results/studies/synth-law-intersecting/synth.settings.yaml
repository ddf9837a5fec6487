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
study: the law on intersecting subspaces
m_max_sweep: []
kmeans_start: k-means++
timings: null
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: intersecting
noise: ball
affinity: [0.5, 0.7, 0.86]
epsilon: []
snr_db: [-2.0, 0.0, 3.0, 6.0, 10.0]
ccr_epsilon: []
tau_sweep: []
model: null
model_arguments: {}
model_sweep: {}
