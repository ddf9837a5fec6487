# Sets on which auto was not tuned. `make benchmark-held-out` fetches them.
datasets:
  - {path: downloads/held-out, name: Held-out sets}
trials: 3
methods: [auto, omp, damped-mp, tsc, ensc, lsr, kmeans, knn-spectral,
  omp m_max=3, omp m_max=5, tsc m_max=3, tsc m_max=10, tsc m_max=20, ensc gamma=10, ensc gamma=300,
  lsr gamma=1, lsr gamma=100, lsr m_max=8]
method_settings:
  omp m_max=3: {method: omp, m_max: 3}
  omp m_max=5: {method: omp, m_max: 5}
  tsc m_max=3: {method: tsc, m_max: 3}
  tsc m_max=10: {method: tsc, m_max: 10}
  tsc m_max=20: {method: tsc, m_max: 20}
  ensc gamma=10: {method: ensc, gamma: 10}
  ensc gamma=300: {method: ensc, gamma: 300}
  lsr gamma=1: {method: lsr, gamma: 1}
  lsr gamma=100: {method: lsr, gamma: 100}
  lsr m_max=8: {method: lsr, m_max: 8}
