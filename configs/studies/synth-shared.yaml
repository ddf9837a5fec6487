# MP against OMP as close subspaces share more of their directions, with n, the affinity and the noise held fixed.
# It needs --plugin examples/your_models.py.
study: shared directions
model: shared directions
model_sweep: {shared: [0, 8, 12, 14]}
affinity: 0.86
snr_db: 5
epsilon: []
m_max_sweep: [3, 5, 7, 10, 15, 20, 30, 50, 100]
trials: 50
