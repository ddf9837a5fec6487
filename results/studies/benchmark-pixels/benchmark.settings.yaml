trials: 1
seed: 0
methods: [auto]
m_max: null
tau: 0.0
affine: null
method_settings:
  auto: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
datasets:
- {path: $SSC_YALEB_MAT, name: yale_b, features: given}
- {path: 'sklearn:digits', features: given}
- {path: $SSC_SETS/usps.npz, features: given}
- {path: $SSC_SETS/umist.npz, features: given}
- {path: $SSC_SETS/ar.npz, features: given}
- {path: $SSC_SETS/yale_a.npz, features: given}
- {path: $SSC_SETS/alphadigits.npz, features: given}
