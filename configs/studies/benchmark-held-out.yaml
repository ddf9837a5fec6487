# Sets on which auto was not tuned. `make benchmark-held-out` fetches them.
datasets:
  - {path: downloads/held-out, name: Held-out sets}
methods: [auto, tsc, lsr, kmeans, knn-spectral]
trials: 3
