# Methods on labelled data. These are the defaults of `ssc-repro benchmark`.
datasets: []              # paths, or entries such as {path: usps.h5, variable: test/data, pca: 100}
methods: [mp, omp, tsc, auto, kmeans]
m_max: null
tau: 0
affine: null              # true if the subspaces need not pass through the origin
features: null            # given or gradients. Otherwise auto chooses for itself, and the others get the points as given
image_shape: null         # such as 28x28, if the points are images and that is not recognised
smooth: null              # such as 7, if the sets are cubes
method_settings: {}       # for example {l1-weak: {method: l1, gamma: 5}}, and then l1-weak among the methods
trials: 1
seed: 0
