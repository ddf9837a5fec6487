# MP against OMP on independent random subspaces, which lie far apart when n is large.
# The noise levels are from a pilot of 8 trials with the seed 1000, in steps of 1 dB or a little more: for each size,
# the one at which the better method with 10 iterations scored nearest 0.85. The trials were fixed beforehand too.
study: random subspaces, far apart
construction: random
ambient_dim: [50, 100, 200]
snr_db: [-4, -1, 3]
epsilon: []
m_max_sweep: [3, 5, 7, 10, 15, 20, 30]
trials: 100
