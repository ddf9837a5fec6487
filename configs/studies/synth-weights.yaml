# Neighbours or weights? MP, OMP, and each one's neighbours with the other's weights.
# It needs --plugin examples/build_on_the_paper.py.
study: picks and weights
methods: [mp, MP refitted, OMP with MP weights, omp]
affinity: [0.5, 0.86]
epsilon: []
snr_db: [-1, 6]
trials: 100  # the very trials of the main run, so that MP and OMP score as they do there
