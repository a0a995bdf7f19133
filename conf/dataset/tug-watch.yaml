defaults: [tug, _self_]
description: 23 people, 223 Timed Up and Go tests in 5 phases; watch on the left wrist, 100 Hz
source: {archive: tug}
loader: {device: watch}
