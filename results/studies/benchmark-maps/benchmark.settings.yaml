trials: 1
seed: 0
methods: [mp, omp, damped-mp, tsc, l1, ensc, lsr, kmeans, knn-spectral, auto, omp
    m_max=3, omp m_max=5, tsc m_max=3, tsc m_max=10, tsc m_max=20, ensc gamma=10,
  ensc gamma=300, ensc gamma=2000, lsr gamma=1, lsr gamma=100, lsr m_max=8]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {method: null, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  omp: {method: null, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  damped-mp: {method: null, m_max: 30, tau: 0.0, step: 0.3, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  tsc: {method: null, m_max: 5, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  l1: {method: null, m_max: null, tau: 0.0, step: null, gamma: 50.0, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  ensc: {method: null, m_max: null, tau: 0.0, step: null, gamma: 50.0, l1_ratio: 0.9,
    keep: null, outliers: null, affine: null}
  lsr: {method: null, m_max: 50, tau: 0.0, step: null, gamma: 10.0, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  auto: {method: null, m_max: null, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  omp m_max=3: {method: omp, m_max: 3, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  omp m_max=5: {method: omp, m_max: 5, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  tsc m_max=3: {method: tsc, m_max: 3, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  tsc m_max=10: {method: tsc, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  tsc m_max=20: {method: tsc, m_max: 20, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  ensc gamma=10: {method: ensc, m_max: null, tau: 0.0, step: null, gamma: 10.0, l1_ratio: 0.9,
    keep: null, outliers: null, affine: null}
  ensc gamma=300: {method: ensc, m_max: null, tau: 0.0, step: null, gamma: 300.0,
    l1_ratio: 0.9, keep: null, outliers: null, affine: null}
  ensc gamma=2000: {method: ensc, m_max: null, tau: 0.0, step: null, gamma: 2000.0,
    l1_ratio: 0.9, keep: null, outliers: null, affine: null}
  lsr gamma=1: {method: lsr, m_max: 50, tau: 0.0, step: null, gamma: 1.0, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  lsr gamma=100: {method: lsr, m_max: 50, tau: 0.0, step: null, gamma: 100.0, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  lsr m_max=8: {method: lsr, m_max: 8, tau: 0.0, step: null, gamma: 10.0, l1_ratio: null,
    keep: null, outliers: null, affine: null}
datasets:
- {path: $SSC_YALEB_MAT, name: yale_b, features: gradients}
- {path: 'sklearn:digits', features: gradients}
- {path: $SSC_SETS/usps.npz, features: gradients}
- {path: $SSC_SETS/umist.npz, features: gradients}
- {path: $SSC_SETS/ar.npz, features: gradients}
- {path: $SSC_SETS/yale_a.npz, features: gradients}
- {path: $SSC_SETS/alphadigits.npz, features: gradients}
