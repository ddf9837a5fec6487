trials: 5
seed: 0
methods: [mp, omp, damped-mp, tsc, auto, kmeans, knn-spectral]
m_max: null
tau: 0.0
method_settings:
  mp: {method: null, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null}
  omp: {method: null, m_max: 10, tau: 0.0, step: null, gamma: null, l1_ratio: null}
  damped-mp: {method: null, m_max: 30, tau: 0.0, step: 0.3, gamma: null, l1_ratio: null}
  tsc: {method: null, m_max: 5, tau: 0.0, step: null, gamma: null, l1_ratio: null}
  auto: {method: null, m_max: null, tau: 0.0, step: null, gamma: null, l1_ratio: null}
