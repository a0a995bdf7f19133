suite: miniature
seed: 0
