# The methods at their defaults on the field's data. docs/benchmarks.md says where to get each set.
datasets:
  - {path: $SSC_HOPKINS, name: Hopkins 155, clusters: [2, 3]}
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
methods: [mp, omp, damped-mp, tsc, l1, ensc, lsr, kmeans, knn-spectral]
