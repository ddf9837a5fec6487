# MP against OMP on the paper's close subspaces, at other values of L.
# synth-sizes-d-separated.yaml says how the noise was chosen.
study: other values of L
subspaces: [2, 5]
affinity: 0.86
snr_db: [3, 6]
epsilon: []
m_max_sweep: [3, 5, 7, 10, 15, 20, 30, 50, 100, 200]  # MP wants many iterations here.
trials: 100
