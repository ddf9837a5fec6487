# Methods on labelled data. These are the defaults of `ssc-repro benchmark`.
datasets: []              # paths, or entries such as {path: usps.h5, variable: test/data, pca: 100}
methods: [mp, omp, tsc, auto, kmeans]
m_max: null
tau: 0
affine: null              # true if the subspaces need not pass through the origin
method_settings: {}       # for example {l1-weak: {method: l1, gamma: 5}}, and then l1-weak among the methods
trials: 1
seed: 0
timings: null             # true also times each setting of a sweep, and summarises the times
display_names: {}         # for figures and LaTeX, such as {omp: SSC-OMP, ccr: accuracy}
