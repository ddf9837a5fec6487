# Greedy selection against Elhamifar and Vidal's SSC, with their settings for faces. Its outlier term is about
# single pixels, so there is no PCA.
study: greedy against ℓ1-SSC, no PCA
methods: [mp, omp, ssc]
method_settings:
  ssc: {outliers: true, gamma: 20}
reduced_dim: null
m_max_sweep: [2, 3, 5, 7, 10, 15, 20]
subjects: [2, 5, 10]
timings: true
trials: 15
