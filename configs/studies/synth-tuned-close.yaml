# As synth-tuned-separated.yaml, where the two differ on close subspaces.
study: each at its best
affinity: 0.86
epsilon: []
snr_db: [2, 3, 4, 6, 8, 10]
m_max_sweep: [5, 7, 10, 15, 20, 30, 50]
trials: 200
