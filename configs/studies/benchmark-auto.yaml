# auto on the same data as benchmark-methods.yaml, over three seeds.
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
methods: [auto]
trials: 3
