trials: 3
seed: 0
methods: [auto, omp, damped-mp, tsc, ensc, lsr, kmeans, knn-spectral, omp m_max=3,
  omp m_max=5, tsc m_max=3, tsc m_max=10, tsc m_max=20, ensc gamma=10, ensc gamma=300,
  lsr gamma=1, lsr gamma=100, lsr m_max=8]
m_max: null
tau: 0.0
affine: null
method_settings:
  auto: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
  omp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  damped-mp: {step: 0.3, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: null, m_max: 30, tau: 0.0, arguments: null}
  tsc: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 5, tau: 0.0, arguments: null}
  ensc: {step: null, gamma: 50.0, l1_ratio: 0.9, keep: null, outliers: null, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
  lsr: {step: null, gamma: 10.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 50, tau: 0.0, arguments: null}
  omp m_max=3: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: omp, m_max: 3, tau: 0.0, arguments: null}
  omp m_max=5: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: omp, m_max: 5, tau: 0.0, arguments: null}
  tsc m_max=3: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: tsc, m_max: 3, tau: 0.0, arguments: null}
  tsc m_max=10: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: tsc, m_max: 10, tau: 0.0, arguments: null}
  tsc m_max=20: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: tsc, m_max: 20, tau: 0.0, arguments: null}
  ensc gamma=10: {step: null, gamma: 10.0, l1_ratio: 0.9, keep: null, outliers: null,
    affine: null, method: ensc, m_max: null, tau: 0.0, arguments: null}
  ensc gamma=300: {step: null, gamma: 300.0, l1_ratio: 0.9, keep: null, outliers: null,
    affine: null, method: ensc, m_max: null, tau: 0.0, arguments: null}
  lsr gamma=1: {step: null, gamma: 1.0, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: lsr, m_max: 50, tau: 0.0, arguments: null}
  lsr gamma=100: {step: null, gamma: 100.0, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: lsr, m_max: 50, tau: 0.0, arguments: null}
  lsr m_max=8: {step: null, gamma: 10.0, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: lsr, m_max: 8, tau: 0.0, arguments: null}
datasets:
- {path: downloads/held-out, name: Held-out sets}
