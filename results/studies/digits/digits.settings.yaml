trials: 5
seed: 0
methods: [mp, omp, damped-mp, tsc, auto, kmeans, knn-spectral]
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
  auto: {step: null, gamma: null, l1_ratio: null, keep: null, outliers: null, affine: null,
    method: null, m_max: null, tau: 0.0, arguments: null}
