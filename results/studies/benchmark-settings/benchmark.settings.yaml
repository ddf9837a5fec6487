trials: 1
seed: 0
methods: [omp m_max=3, omp m_max=5, tsc m_max=3, tsc m_max=10, tsc m_max=20, ensc
    gamma=10, ensc gamma=300, lsr gamma=1, lsr gamma=100, lsr m_max=8]
m_max: null
tau: 0.0
affine: null
method_settings:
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
