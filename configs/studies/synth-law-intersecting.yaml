# How well purity and degree give the CCR on intersecting subspaces, for ten settings of five methods.
study: the law on intersecting subspaces
construction: intersecting
affinity: [0.5, 0.7, 0.86]
snr_db: [-2, 0, 3, 6, 10]
methods: [mp, omp, damped-mp, tsc, lsr]
method_settings:
  mp: {sweep: {m_max: [3, 10, 30]}}
  omp: {sweep: {m_max: [3, 10]}}
  damped-mp: {step: 0.15, sweep: {m_max: [20, 60]}}
  tsc: {sweep: {m_max: [5, 30]}}
  lsr: {gamma: 0.3, sweep: {m_max: [30]}}
epsilon: []
trials: 4
