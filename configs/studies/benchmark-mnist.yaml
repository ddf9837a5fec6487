# 5,000 of MNIST's digits, which `make benchmark-mnist` fetches. Only auto leaves the pixels unless it is told to.
datasets:
  - downloads/mnist.npz
  - {path: downloads/mnist.npz, name: mnist maps, features: gradients}
methods: [auto, omp, tsc, kmeans, knn-spectral]
trials: 3
