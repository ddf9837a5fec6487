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
methods: [mp, omp, damped-mp, tsc, l1, ensc, lsr, kmeans, knn-spectral, auto]
