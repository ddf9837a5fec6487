trials: 200
angles: 7
epsilon: [0.2, 0.8]
