trials: 3
snr_db: [0, 4, 10]
epsilon: [0.1, 0.4]
affinity: 0.5
