# What to use on the paper's model: seven methods over a range of settings, and auto as it comes. Its runs also carry
# the figure of the law. It needs --plugin examples/build_on_the_paper.py.
study: what to use
methods: [mp, omp, GOMP, damped-mp, tsc, lsr, l1, auto]
method_settings:
  mp: {sweep: {m_max: [3, 5, 10, 20, 30, 60, 120]}}
  omp: {sweep: {m_max: [3, 5, 7, 10, 15, 25]}}
  GOMP: {sweep: {per_round: [2, 5, 15, 40, 80], rounds: [1, 2, 4]}}
  damped-mp: {sweep: {step: [0.05, 0.15, 0.3], m_max: [30, 60, 150, 400]}}
  tsc: {sweep: {m_max: [3, 5, 10, 30, 60, 120]}}
  lsr: {sweep: {gamma: [0.003, 0.03, 0.3, 3], m_max: [10, 30, 90, 200]}}
  l1: {sweep: {gamma: [1.5, 2, 3, 5, 10, 20]}}
affinity: [0.5, 0.86]
epsilon: []
snr_db: [-2, 0, 2, 4, 6]
timings: true
trials: 16
