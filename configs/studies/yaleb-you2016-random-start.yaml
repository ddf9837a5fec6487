# yaleb-you2016.yaml with k-means started from random points, to see how much of the table k-means explains.
study: You et al., random starts
methods: [omp]
m_max: 5
tau: 1e-3
reduced_dim: null
subjects: [2, 10, 20, 30, 38]
trials: 20
kmeans_start: random
