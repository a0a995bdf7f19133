description: Each recording split 55/15/30 in time, with no overlap between the parts.
leaky: false
splitter: {_target_: imubench.evaluation.protocols.Chronological, validation: 0.15, test: 0.3}
