trials: 3
seed: 0
methods: [auto]
m_max: null
tau: 0.0
affine: null
method_settings:
  auto: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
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
