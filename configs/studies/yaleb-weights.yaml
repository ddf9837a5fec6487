# As synth-weights.yaml, on the faces.
study: picks and weights
methods: [mp, MP refitted, OMP with MP weights, omp]
subjects: 10
trials: 100
