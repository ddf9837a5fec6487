# What to use on the paper's model: five methods over a range of settings, and auto as it comes. The ranges are
# from a pilot on other draws. It needs --plugin examples/build_on_the_paper.py.
study: what to use
methods: [
  mp (5), mp (7), mp (10), mp (15), mp (20), mp (30), omp (3), omp (5), omp (7), omp (10), omp (15), gomp (2 x 6),
  gomp (3 x 4), gomp (5 x 2), gomp (5 x 3), gomp (5 x 4), gomp (10 x 1), gomp (10 x 2), gomp (25 x 1),
  gomp (50 x 1), damped-mp (0.1 x 100), damped-mp (0.1 x 300), damped-mp (0.3 x 15), damped-mp (0.3 x 30),
  damped-mp (0.3 x 60), l1 (2), l1 (3), l1 (5), l1 (7), l1 (10), l1 (20), auto
]
method_settings:
  mp (5): {method: mp, m_max: 5}
  mp (7): {method: mp, m_max: 7}
  mp (10): {method: mp, m_max: 10}
  mp (15): {method: mp, m_max: 15}
  mp (20): {method: mp, m_max: 20}
  mp (30): {method: mp, m_max: 30}
  omp (3): {method: omp, m_max: 3}
  omp (5): {method: omp, m_max: 5}
  omp (7): {method: omp, m_max: 7}
  omp (10): {method: omp, m_max: 10}
  omp (15): {method: omp, m_max: 15}
  gomp (2 x 6): {method: GOMP, arguments: {per_round: 2, rounds: 6}}
  gomp (3 x 4): {method: GOMP, arguments: {per_round: 3, rounds: 4}}
  gomp (5 x 2): {method: GOMP, arguments: {per_round: 5, rounds: 2}}
  gomp (5 x 3): {method: GOMP, arguments: {per_round: 5, rounds: 3}}
  gomp (5 x 4): {method: GOMP, arguments: {per_round: 5, rounds: 4}}
  gomp (10 x 1): {method: GOMP, arguments: {per_round: 10, rounds: 1}}
  gomp (10 x 2): {method: GOMP, arguments: {per_round: 10, rounds: 2}}
  gomp (25 x 1): {method: GOMP, arguments: {per_round: 25, rounds: 1}}
  gomp (50 x 1): {method: GOMP, arguments: {per_round: 50, rounds: 1}}
  damped-mp (0.1 x 100): {method: damped-mp, step: 0.1, m_max: 100}
  damped-mp (0.1 x 300): {method: damped-mp, step: 0.1, m_max: 300}
  damped-mp (0.3 x 15): {method: damped-mp, step: 0.3, m_max: 15}
  damped-mp (0.3 x 30): {method: damped-mp, step: 0.3, m_max: 30}
  damped-mp (0.3 x 60): {method: damped-mp, step: 0.3, m_max: 60}
  l1 (2): {method: l1, gamma: 2}
  l1 (3): {method: l1, gamma: 3}
  l1 (5): {method: l1, gamma: 5}
  l1 (7): {method: l1, gamma: 7}
  l1 (10): {method: l1, gamma: 10}
  l1 (20): {method: l1, gamma: 20}
affinity: [0.5, 0.86]
epsilon: []
snr_db: [-2, -1, 0, 2, 3, 4, 6]
timings: true
trials: 16
