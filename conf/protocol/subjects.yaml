description: People dealt round-robin into 5 folds.
leaky: false
splitter: {_target_: imubench.evaluation.protocols.Subjects, folds: 5}
