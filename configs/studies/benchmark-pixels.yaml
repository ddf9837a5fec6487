# auto kept to the pixels of the sets that are images.
datasets:
  - {path: $SSC_YALEB_MAT, name: yale_b}
  - sklearn:digits
  - $SSC_SETS/usps.npz
  - $SSC_SETS/umist.npz
  - $SSC_SETS/ar.npz
  - $SSC_SETS/yale_a.npz
  - $SSC_SETS/alphadigits.npz
features: given
methods: [auto]
