# Every method and two baselines on the faces, without PCA, as `ssc-repro cluster` would see them.
study: all methods, no PCA
methods: [mp, omp, damped-mp, tsc, auto, kmeans, knn-spectral]
reduced_dim: null
subjects: [2, 5, 10, 20, 38]
trials: 5
