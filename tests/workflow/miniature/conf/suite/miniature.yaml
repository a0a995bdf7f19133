runs:
  - tasks: [waves]
    models: [commonest, centroids, small-network]
