description: Whole recordings dealt into 5 folds.
leaky: false
splitter: {_target_: imubench.evaluation.protocols.Recordings, folds: 5}
