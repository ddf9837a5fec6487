# MP against OMP on the paper's well-separated subspaces, at other values of d.
# The noise levels are from a pilot of 8 trials with the seed 1000, in steps of 1 dB or a little more: for each size,
# the one at which the better method with 10 iterations scored nearest 0.85. The trials were fixed beforehand too.
study: other values of d
subspace_dim: [5, 10, 20, 30]
affinity: 0.5
snr_db: [-1, 0]
epsilon: []
m_max_sweep: [3, 5, 7, 10, 15, 20, 30]
trials: 100
