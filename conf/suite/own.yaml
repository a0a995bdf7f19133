description: The models for a task that the chosen suite does not name, such as your own.
runs:
  - models: [majority, forest, minirocket, minirocket-hmm, aligned-rocket, flagship]
  - {models: [momentnet], continuous: true}
