trials: 3
seed: 0
methods: [auto, tsc, lsr, kmeans, knn-spectral]
m_max: null
tau: 0.0
affine: null
method_settings:
  auto: {method: null, m_max: null, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  tsc: {method: null, m_max: 5, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  lsr: {method: null, m_max: 50, tau: 0.0, step: null, gamma: 10.0, l1_ratio: null,
    keep: null, outliers: null, affine: null}
datasets:
- {path: downloads/held-out, name: Held-out sets}
