trials: 1
seed: 0
methods: [tsc, weak, kmeans]
m_max: null
tau: 0.0
affine: null
method_settings:
  tsc: {m_max: 5, tau: 0.0}
  weak: {gamma: 2.0, method: l1, tau: 0.0}
datasets:
- {path: 'sklearn:digits', missing: mean, pca: 12}
