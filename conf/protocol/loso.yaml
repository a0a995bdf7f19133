description: Each person is left out in turn.
leaky: false
splitter: {_target_: imubench.evaluation.protocols.Subjects, folds: null}
