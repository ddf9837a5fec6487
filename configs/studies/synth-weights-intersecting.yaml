# As synth-weights.yaml, where OMP collapses: on close intersecting subspaces, with too many iterations.
study: picks and weights, intersecting, 30 picks
methods: [mp, MP refitted, OMP with MP weights, omp]
m_max: 30
method_settings:
  MP refitted: {arguments: {m_max: 30}}
  OMP with MP weights: {arguments: {m_max: 30}}
construction: intersecting
affinity: 0.86
epsilon: []
snr_db: 8
trials: 30  # as in synth-m-max-intersecting.yaml
