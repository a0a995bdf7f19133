description: A model from each paper and strong baselines, offline, in minutes.
runs:
  - tasks: [hapt]
    models: [majority, forest, minirocket, minirocket-hmm, sensornet, cnn1d, gaf-cnn1d, getup]
  - tasks: [shoulder]
    models: [majority, forest, minirocket, sensornet, cnn1d, gaf-cnn1d, plot-effnet, gait-transfer]
studies: ["repetitions:shoulder", "durations:hapt:minirocket-hmm"]
