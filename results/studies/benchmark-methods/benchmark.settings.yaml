trials: 1
seed: 0
methods: [mp, omp, damped-mp, tsc, l1, ensc, lsr, kmeans, knn-spectral]
m_max: null
tau: 0.0
affine: null
method_settings:
  mp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  omp: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 10, tau: 0.0, arguments: null}
  damped-mp: {step: 0.3, gamma: null, l1_ratio: null, keep: null, outliers: null,
    affine: null, method: null, m_max: 30, tau: 0.0, arguments: null}
  tsc: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 5, tau: 0.0, arguments: null}
  l1: {step: null, gamma: 50.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
  ensc: {step: null, gamma: 50.0, l1_ratio: 0.9, keep: null, outliers: null, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
  lsr: {step: null, gamma: 10.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 50, tau: 0.0, arguments: null}
datasets:
- path: $SSC_HOPKINS
  name: Hopkins 155
  clusters: [2, 3]
- {path: $SSC_YALEB_MAT, name: yale_b}
- {path: 'sklearn:digits'}
- {path: $SSC_SETS/usps.npz}
- {path: $SSC_SETS/salinas_a.npz}
- {path: $SSC_SETS/umist.npz}
- {path: $SSC_SETS/ar.npz}
- {path: $SSC_SETS/yale_a.npz}
- {path: $SSC_SETS/isolet.npz}
- {path: $SSC_SETS/alphadigits.npz}
- {path: $SSC_SETS/pendigits.npz}
- {path: $SSC_SETS/basehock.npz}
- {path: $SSC_SETS/tr11.npz}
- {path: $SSC_SETS/lung.npz}
- {path: $SSC_SETS/tox171.npz}
- {path: $SSC_SETS/indian_pines.npz}
