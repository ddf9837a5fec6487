trials: 3
subjects: [2, 3, 4, 5]
