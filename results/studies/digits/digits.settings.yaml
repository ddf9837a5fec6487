trials: 5
seed: 0
methods: [mp, omp, damped-mp, tsc, auto, kmeans, knn-spectral]
m_max: null
tau: 0.0
method_settings:
  mp: {m_max: 10, tau: 0.0, step: null}
  omp: {m_max: 10, tau: 0.0, step: null}
  damped-mp: {m_max: 30, tau: 0.0, step: 0.3}
  tsc: {m_max: 5, tau: 0.0, step: null}
  auto: {m_max: null, tau: 0.0, step: null}
