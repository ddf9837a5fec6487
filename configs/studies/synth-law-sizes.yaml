# How well purity and degree give the CCR on other sizes, for ten settings of five methods.
study: the law on other sizes
subspace_dim: [8, 12]
subspaces: [2, 6]
points_per_subspace: 80
affinity: [0.5, 0.86]
snr_db: [-6, -3, 0, 3, 6]
methods: [mp, omp, damped-mp, tsc, lsr]
method_settings:
  mp: {sweep: {m_max: [3, 10, 30]}}
  omp: {sweep: {m_max: [3, 10]}}
  damped-mp: {step: 0.15, sweep: {m_max: [20, 60]}}
  tsc: {sweep: {m_max: [5, 30]}}
  lsr: {gamma: 0.3, sweep: {m_max: [30]}}
epsilon: []
trials: 4
