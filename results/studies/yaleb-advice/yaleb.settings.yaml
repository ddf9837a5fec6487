trials: 30
seed: 0
methods: [mp, omp, GOMP, damped-mp, tsc, lsr, l1, auto]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp:
    sweep:
      m_max: [2, 3, 4, 5, 10]
  omp:
    sweep:
      m_max: [2, 3, 4, 5, 10]
  GOMP:
    sweep:
      per_round: [1, 2, 3, 5]
      rounds: [1, 2, 3, 5]
  damped-mp:
    sweep:
      step: [0.3, 0.6, 0.85]
      m_max: [2, 3, 5, 10, 30]
  tsc:
    sweep:
      m_max: [1, 2, 3, 5, 10, 30]
  lsr:
    sweep:
      gamma: [0.3, 1, 3, 10, 100]
      m_max: [2, 3, 5, 10, 30]
  l1:
    sweep:
      gamma: [5, 15, 50, 150]
study: what to use
m_max_sweep: []
kmeans_start: k-means++
timings: true
subjects: [2, 5, 10]
reduced_dim: 200
subspace_dim: 9
include_bad: false
