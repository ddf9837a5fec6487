# Seven methods on the pixels of scikit-learn's digits. These are the defaults of `ssc-repro digits`.
methods: [mp, omp, damped-mp, tsc, auto, kmeans, knn-spectral]
m_max: null
tau: 0
method_settings: {}
trials: 5
seed: 0
