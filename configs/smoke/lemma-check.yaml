trials: 200
angles: 7
