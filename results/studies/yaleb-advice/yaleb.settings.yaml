trials: 30
seed: 0
methods: [mp (2), mp (3), mp (4), mp (5), mp (10), omp (2), omp (3), omp (4), omp
    (5), gomp (2 x 1), gomp (2 x 2), gomp (2 x 3), gomp (2 x 5), gomp (3 x 2), gomp
    (3 x 3), gomp (5 x 1), damped-mp (0.3 x 30), damped-mp (0.6 x 5), damped-mp (0.6
    x 10), damped-mp (0.85 x 3), damped-mp (0.85 x 5), l1 (5), l1 (15), l1 (50), auto]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp (2): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: mp, m_max: 2, tau: 0.0, arguments: null}
  mp (3): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: mp, m_max: 3, tau: 0.0, arguments: null}
  mp (4): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: mp, m_max: 4, tau: 0.0, arguments: null}
  mp (5): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: mp, m_max: 5, tau: 0.0, arguments: null}
  mp (10): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: mp, m_max: 10, tau: 0.0, arguments: null}
  omp (2): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: omp, m_max: 2, tau: 0.0, arguments: null}
  omp (3): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: omp, m_max: 3, tau: 0.0, arguments: null}
  omp (4): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: omp, m_max: 4, tau: 0.0, arguments: null}
  omp (5): {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: omp, m_max: 5, tau: 0.0, arguments: null}
  gomp (2 x 1):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 2, rounds: 1}
  gomp (2 x 2):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 2, rounds: 2}
  gomp (2 x 3):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 2, rounds: 3}
  gomp (2 x 5):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 2, rounds: 5}
  gomp (3 x 2):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 3, rounds: 2}
  gomp (3 x 3):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 3, rounds: 3}
  gomp (5 x 1):
    step: null
    gamma: null
    l1_ratio: null
    keep: null
    outliers: null
    affine: null
    method: GOMP
    m_max: null
    tau: null
    arguments: {per_round: 5, rounds: 1}
  damped-mp (0.3 x 30): {step: 0.3, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: damped-mp, m_max: 30, tau: 0.0, arguments: null}
  damped-mp (0.6 x 5): {step: 0.6, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: damped-mp, m_max: 5, tau: 0.0, arguments: null}
  damped-mp (0.6 x 10): {step: 0.6, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: damped-mp, m_max: 10, tau: 0.0, arguments: null}
  damped-mp (0.85 x 3): {step: 0.85, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: damped-mp, m_max: 3, tau: 0.0, arguments: null}
  damped-mp (0.85 x 5): {step: 0.85, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: damped-mp, m_max: 5, tau: 0.0, arguments: null}
  l1 (5): {step: null, gamma: 5.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (15): {step: null, gamma: 15.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  l1 (50): {step: null, gamma: 50.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
  auto: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
study: what to use
m_max_sweep: []
kmeans_start: k-means++
timings: true
subjects: [2, 5, 10]
reduced_dim: 200
subspace_dim: 9
include_bad: false
