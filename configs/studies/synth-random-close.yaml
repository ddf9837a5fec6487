# MP against OMP on random subspaces that are as close as the paper's closest. Three more levels of noise than the
# pilot's give OMP other chances to lead.
# synth-sizes-d-separated.yaml says how the noise was chosen.
study: random subspaces, close together
construction: random
ambient_dim: [27, 32]
snr_db: [6, 10, 14, 20, 30]
epsilon: []
m_max_sweep: [3, 5, 7, 10, 15, 20, 30]
trials: 100
