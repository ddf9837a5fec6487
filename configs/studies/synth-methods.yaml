# Every method and two baselines on the paper's synthetic sweep.
study: all methods
methods: [mp, omp, damped-mp, tsc, auto, kmeans, knn-spectral]
trials: 5
