trials: 5000
seed: 0
epsilon: [0.2, 0.4, 0.6, 0.8]
ambient_dim: 5
angles: 46
