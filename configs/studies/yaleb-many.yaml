# The paper's set-up with more people. At 38 every trial has the same images, and only k-means differs.
study: many subjects
subjects: [20, 30, 38]
trials: 20
