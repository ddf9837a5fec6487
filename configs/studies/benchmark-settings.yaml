# The stronger rivals away from their defaults, on the single sets of benchmark-methods.yaml.
# It takes about a quarter of an hour, most of it for ensc gamma=300 on basehock.
datasets:
  - {path: $SSC_YALEB_MAT, name: yale_b}
  - sklearn:digits
  - $SSC_SETS/usps.npz
  - $SSC_SETS/salinas_a.npz
  - $SSC_SETS/umist.npz
  - $SSC_SETS/ar.npz
  - $SSC_SETS/yale_a.npz
  - $SSC_SETS/isolet.npz
  - $SSC_SETS/alphadigits.npz
  - $SSC_SETS/pendigits.npz
  - $SSC_SETS/basehock.npz
  - $SSC_SETS/tr11.npz
  - $SSC_SETS/lung.npz
  - $SSC_SETS/tox171.npz
  - $SSC_SETS/indian_pines.npz
methods: [omp m_max=3, omp m_max=5, tsc m_max=3, tsc m_max=10, tsc m_max=20, ensc gamma=10, ensc gamma=300, lsr gamma=1,
  lsr gamma=100, lsr m_max=8]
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
