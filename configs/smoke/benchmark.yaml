datasets: [sklearn:digits]
methods: [tsc, lsr, kmeans]
