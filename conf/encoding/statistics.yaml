_target_: imubench.encodings.statistics.Statistics
