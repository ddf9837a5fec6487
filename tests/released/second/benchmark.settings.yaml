trials: 1
seed: 0
methods: [tsc, weak, kmeans]
m_max: null
tau: 0.0
method_settings:
  tsc: {method: null, m_max: 5, tau: 0.0, step: null, gamma: null, l1_ratio: null}
  weak: {method: l1, m_max: null, tau: 0.0, step: null, gamma: 2.0, l1_ratio: null}
datasets:
- {path: 'sklearn:digits', pca: 12, missing: mean}
