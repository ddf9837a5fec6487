# Every method on the HOG-like features of the sets that are images. benchmark-methods.yaml has them on the pixels.
datasets:
  - {path: $SSC_YALEB_MAT, name: yale_b}
  - sklearn:digits
  - $SSC_SETS/usps.npz
  - $SSC_SETS/umist.npz
  - $SSC_SETS/ar.npz
  - $SSC_SETS/yale_a.npz
  - $SSC_SETS/alphadigits.npz
features: gradients
methods: [mp, omp, damped-mp, tsc, l1, ensc, lsr, kmeans, knn-spectral, auto,
  omp m_max=3, omp m_max=5, tsc m_max=3, tsc m_max=10, tsc m_max=20, ensc gamma=10, ensc gamma=300,
  ensc gamma=2000, lsr gamma=1, lsr gamma=100, lsr m_max=8]
# The HOG-like features are all rather alike, which the defaults do not expect. So the stronger rivals get other settings too.
method_settings:
  omp m_max=3: {method: omp, m_max: 3}
  omp m_max=5: {method: omp, m_max: 5}
  tsc m_max=3: {method: tsc, m_max: 3}
  tsc m_max=10: {method: tsc, m_max: 10}
  tsc m_max=20: {method: tsc, m_max: 20}
  ensc gamma=10: {method: ensc, gamma: 10}
  ensc gamma=300: {method: ensc, gamma: 300}
  ensc gamma=2000: {method: ensc, gamma: 2000}
  lsr gamma=1: {method: lsr, gamma: 1}
  lsr gamma=100: {method: lsr, gamma: 100}
  lsr m_max=8: {method: lsr, m_max: 8}
