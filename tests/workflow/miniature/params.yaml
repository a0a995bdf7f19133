suite: miniature
models: [commonest, centroids]
seed: 0
