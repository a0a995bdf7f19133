description: Three folds of people within the training side of the first fold of subjects.
leaky: false
splitter: {_target_: imubench.evaluation.protocols.Development, folds: 3}
