# The face table of You, Robinson and Vidal (CVPR 2016). Run it on their ExtendedYaleB.mat.
study: You et al.
methods: [omp]
m_max: 5
tau: 1e-3
reduced_dim: null
subjects: [2, 10, 20, 30, 38]
trials: 20
