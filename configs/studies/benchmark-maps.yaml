# Every method on the gradient maps of the sets that are images. benchmark-methods.yaml has them on the pixels.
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
  omp (3), tsc (3), tsc (10), tsc (20), ensc (300), ensc (2000), lsr (1), lsr (100), lsr (short)]
# The maps are all rather alike, which the defaults do not expect. So the stronger rivals get other settings too.
method_settings:
  omp (3): {method: omp, m_max: 3}
  tsc (3): {method: tsc, m_max: 3}
  tsc (10): {method: tsc, m_max: 10}
  tsc (20): {method: tsc, m_max: 20}
  ensc (300): {method: ensc, gamma: 300}
  ensc (2000): {method: ensc, gamma: 2000}
  lsr (1): {method: lsr, gamma: 1}
  lsr (100): {method: lsr, gamma: 100}
  lsr (short): {method: lsr, m_max: 8}
