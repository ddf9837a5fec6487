trials: 30
seed: 0
methods: [mp, MP refitted, OMP with MP weights, omp]
m_max: 30
tau: 0.0
affine: null
method_settings:
  mp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 30, tau: 0.0, arguments: null}
  MP refitted:
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: null
    m_max: null
    tau: null
    arguments: {m_max: 30}
  OMP with MP weights:
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: null
    m_max: null
    tau: null
    arguments: {m_max: 30}
  omp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 30, tau: 0.0, arguments: null}
study: picks and weights, intersecting, 30 picks
m_max_sweep: []
kmeans_start: k-means++
timings: null
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: intersecting
noise: ball
affinity: [0.86]
epsilon: []
snr_db: [8.0]
ccr_epsilon: []
tau_sweep: []
