defaults: [tug, _self_]
description: The five phases of a Timed Up and Go test, from a watch.
dataset: tug-watch
