trials: 16
seed: 0
methods: [mp, omp, GOMP, damped-mp, tsc, lsr, l1, auto]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp:
    sweep:
      m_max: [3, 5, 10, 20, 30, 60, 120]
  omp:
    sweep:
      m_max: [3, 5, 7, 10, 15, 25]
  GOMP:
    sweep:
      per_round: [2, 5, 15, 40, 80]
      rounds: [1, 2, 4]
  damped-mp:
    sweep:
      step: [0.05, 0.15, 0.3]
      m_max: [30, 60, 150, 400]
  tsc:
    sweep:
      m_max: [3, 5, 10, 30, 60, 120]
  lsr:
    sweep:
      gamma: [0.003, 0.03, 0.3, 3]
      m_max: [10, 30, 90, 200]
  l1:
    sweep:
      gamma: [1.5, 2, 3, 5, 10, 20]
study: what to use
m_max_sweep: []
kmeans_start: k-means++
timings: true
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: equiangular
noise: ball
affinity: [0.5, 0.86]
epsilon: []
snr_db: [-2.0, 0.0, 2.0, 4.0, 6.0]
ccr_epsilon: []
tau_sweep: []
model: null
model_arguments: {}
model_sweep: {}
