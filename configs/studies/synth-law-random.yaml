# How well purity and degree give the CCR on random subspaces, far apart and close, for ten settings of five methods.
study: the law on random subspaces, far apart and close
construction: random
ambient_dim: [27, 32, 100, 200]
snr_db: [-5, -3, -1, 3, 6, 10, 20]
methods: [mp, omp, damped-mp, tsc, lsr]
method_settings:
  mp: {sweep: {m_max: [3, 10, 30]}}
  omp: {sweep: {m_max: [3, 10]}}
  damped-mp: {step: 0.15, sweep: {m_max: [20, 60]}}
  tsc: {sweep: {m_max: [5, 30]}}
  lsr: {gamma: 0.3, sweep: {m_max: [30]}}
epsilon: []
trials: 4
