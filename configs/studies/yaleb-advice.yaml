# What to use on the faces, set up as the paper has them. It is the twin of synth-advice.yaml, and needs the same plug-in.
study: what to use
methods: [
  mp (2), mp (3), mp (4), mp (5), mp (10), omp (2), omp (3), omp (4), omp (5), gomp (2 x 1), gomp (2 x 2),
  gomp (2 x 3), gomp (2 x 5), gomp (3 x 2), gomp (3 x 3), gomp (5 x 1), damped-mp (0.3 x 30), damped-mp (0.6 x 5),
  damped-mp (0.6 x 10), damped-mp (0.85 x 3), damped-mp (0.85 x 5), l1 (5), l1 (15), l1 (50), auto
]
method_settings:
  mp (2): {method: mp, m_max: 2}
  mp (3): {method: mp, m_max: 3}
  mp (4): {method: mp, m_max: 4}
  mp (5): {method: mp, m_max: 5}
  mp (10): {method: mp, m_max: 10}
  omp (2): {method: omp, m_max: 2}
  omp (3): {method: omp, m_max: 3}
  omp (4): {method: omp, m_max: 4}
  omp (5): {method: omp, m_max: 5}
  gomp (2 x 1): {method: GOMP, arguments: {per_round: 2, rounds: 1}}
  gomp (2 x 2): {method: GOMP, arguments: {per_round: 2, rounds: 2}}
  gomp (2 x 3): {method: GOMP, arguments: {per_round: 2, rounds: 3}}
  gomp (2 x 5): {method: GOMP, arguments: {per_round: 2, rounds: 5}}
  gomp (3 x 2): {method: GOMP, arguments: {per_round: 3, rounds: 2}}
  gomp (3 x 3): {method: GOMP, arguments: {per_round: 3, rounds: 3}}
  gomp (5 x 1): {method: GOMP, arguments: {per_round: 5, rounds: 1}}
  damped-mp (0.3 x 30): {method: damped-mp, step: 0.3, m_max: 30}
  damped-mp (0.6 x 5): {method: damped-mp, step: 0.6, m_max: 5}
  damped-mp (0.6 x 10): {method: damped-mp, step: 0.6, m_max: 10}
  damped-mp (0.85 x 3): {method: damped-mp, step: 0.85, m_max: 3}
  damped-mp (0.85 x 5): {method: damped-mp, step: 0.85, m_max: 5}
  l1 (5): {method: l1, gamma: 5}
  l1 (15): {method: l1, gamma: 15}
  l1 (50): {method: l1, gamma: 50}
subjects: [2, 5, 10]
timings: true
trials: 30
