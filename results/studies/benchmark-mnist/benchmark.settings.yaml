trials: 3
seed: 0
methods: [auto, omp, tsc, kmeans, knn-spectral]
m_max: null
tau: 0.0
affine: null
method_settings:
  auto: {method: null, m_max: null, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  omp: {method: null, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
  tsc: {method: null, m_max: 5, tau: 0.0, step: null, gamma: null, l1_ratio: null,
    keep: null, outliers: null, affine: null}
datasets:
- {path: downloads/mnist.npz}
- {path: downloads/mnist.npz, name: mnist maps, features: gradients}
