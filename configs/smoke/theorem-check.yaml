trials: 2
affinity: 0.5
epsilon: [0, 0.05, 0.2]
