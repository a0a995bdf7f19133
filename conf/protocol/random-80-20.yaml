description: A stratified random 80/20 split of segments. People are on both sides.
leaky: true
splitter: {_target_: imubench.evaluation.protocols.Random, test: 0.2}
