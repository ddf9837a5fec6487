trials: 16
seed: 0
methods: [mp (5), mp (7), mp (10), mp (15), mp (20), mp (30), omp (3), omp (5), omp
    (7), omp (10), omp (15), gomp (2 x 6), gomp (3 x 4), gomp (5 x 2), gomp (5 x 3),
  gomp (5 x 4), gomp (10 x 1), gomp (10 x 2), gomp (25 x 1), gomp (50 x 1), damped-mp
    (0.1 x 100), damped-mp (0.1 x 300), damped-mp (0.3 x 15), damped-mp (0.3 x 30),
  damped-mp (0.3 x 60), l1 (2), l1 (3), l1 (5), l1 (7), l1 (10), l1 (20), auto]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp (5): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: mp, m_max: 5, tau: 0.0, arguments: null}
  mp (7): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: mp, m_max: 7, tau: 0.0, arguments: null}
  mp (10): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: mp, m_max: 10, tau: 0.0, arguments: null}
  mp (15): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: mp, m_max: 15, tau: 0.0, arguments: null}
  mp (20): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: mp, m_max: 20, tau: 0.0, arguments: null}
  mp (30): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: mp, m_max: 30, tau: 0.0, arguments: null}
  omp (3): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: omp, m_max: 3, tau: 0.0, arguments: null}
  omp (5): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: omp, m_max: 5, tau: 0.0, arguments: null}
  omp (7): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: omp, m_max: 7, tau: 0.0, arguments: null}
  omp (10): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: omp, m_max: 10, tau: 0.0, arguments: null}
  omp (15): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: omp, m_max: 15, tau: 0.0, arguments: null}
  gomp (2 x 6):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 2, rounds: 6}
  gomp (3 x 4):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 3, rounds: 4}
  gomp (5 x 2):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 5, rounds: 2}
  gomp (5 x 3):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 5, rounds: 3}
  gomp (5 x 4):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 5, rounds: 4}
  gomp (10 x 1):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 10, rounds: 1}
  gomp (10 x 2):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 10, rounds: 2}
  gomp (25 x 1):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 25, rounds: 1}
  gomp (50 x 1):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 50, rounds: 1}
  damped-mp (0.1 x 100): {step: 0.1, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: damped-mp, m_max: 100, tau: 0.0, arguments: null}
  damped-mp (0.1 x 300): {step: 0.1, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: damped-mp, m_max: 300, tau: 0.0, arguments: null}
  damped-mp (0.3 x 15): {step: 0.3, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: damped-mp, m_max: 15, tau: 0.0, arguments: null}
  damped-mp (0.3 x 30): {step: 0.3, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: damped-mp, m_max: 30, tau: 0.0, arguments: null}
  damped-mp (0.3 x 60): {step: 0.3, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: damped-mp, m_max: 60, tau: 0.0, arguments: null}
  l1 (2): {step: null, gamma: 2.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (3): {step: null, gamma: 3.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (5): {step: null, gamma: 5.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (7): {step: null, gamma: 7.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (10): {step: null, gamma: 10.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (20): {step: null, gamma: 20.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  auto: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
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
snr_db: [-2.0, -1.0, 0.0, 2.0, 3.0, 4.0, 6.0]
ccr_epsilon: []
tau_sweep: []
