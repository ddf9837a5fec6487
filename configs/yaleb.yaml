# Section 5.2, Figs. 14-16. These are the defaults of `ssc-repro yaleb`.
methods: [mp, omp]
m_max: null               # each method's own default: 10 for MP and OMP
tau: 0
method_settings: {}
trials: 100
seed: 0
study: null               # a name for the figures' titles, in place of the paper's numbers

subjects: [2, 3, 4, 5, 6, 7, 8, 9, 10]
reduced_dim: 200          # null for no PCA
subspace_dim: 9           # of a subject's subspace, for the AoD
include_bad: false
m_max_sweep: []
kmeans_start: k-means++
timings: null             # true adds a table of the seconds that each clustering took
display_names: {}         # for figures and LaTeX, such as {omp: SSC-OMP, ccr: accuracy}
