# Elhamifar and Vidal's SSC on Hopkins 155, with their settings for motion. They publish a mean error of 2.18%.
datasets:
  - {path: $SSC_HOPKINS, name: Hopkins 155, clusters: [2, 3]}
methods: [ssc]
method_settings:
  ssc: {affine: true, gamma: 800, keep: 0.7}
