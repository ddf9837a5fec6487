trials: 1
seed: 0
methods: [tsc, weak, kmeans]
m_max: null
tau: 0.0
affine: null
method_settings:
  tsc: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: 5, tau: 0.0, arguments: null}
  weak: {step: null, gamma: 2.0, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: l1, m_max: null, tau: 0.0, arguments: null}
datasets:
- {path: 'sklearn:digits', missing: mean, pca: 12}
