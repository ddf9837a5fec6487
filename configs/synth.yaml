# Section 5.1, Figs. 6-13. These are the defaults of `ssc-repro synth`; a config needs only the keys it changes.
methods: [mp, omp]
m_max: null               # each method's own default: 10 for MP and OMP
tau: 0
method_settings: {}       # for example {damped-mp: {step: 0.5, sweep: {m_max: [10, 20]}}}
trials: 100
seed: 0
study: null               # a name for the figures' titles, in place of the paper's numbers

# Each size may be a list.
ambient_dim: 100
subspace_dim: 20
subspaces: 3
points_per_subspace: 150
construction: equiangular # or intersecting, or random
noise: ball               # or gaussian
affinity: [0.02, 0.5, 0.86]
model: null               # one of a plug-in's MODELS, in place of the paper's
model_arguments: {}
model_sweep: {}           # its arguments that are axes, such as {share: [0, 0.2, 0.4]}

epsilon: [0.1, 0.4, 0.7]                           # the per-iteration curves
snr_db: [-2, -1, 0, 1, 2, 3, 4, 6, 8, 10, 14, 20]  # the CCR sweep
ccr_epsilon: []           # noise levels for the CCR sweep, in place of snr_db
m_max_sweep: []           # repeat the CCR sweep at each of these
tau_sweep: []             # and at each of these values of tau
kmeans_start: k-means++   # or random
timings: null             # true adds a table of the seconds that each clustering took
display_names: {}         # for figures and LaTeX, such as {omp: SSC-OMP, ccr: accuracy}
