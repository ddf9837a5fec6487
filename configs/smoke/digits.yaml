trials: 1
methods: [omp, tsc]
