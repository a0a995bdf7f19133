suite: starter # starter, papers or full
budget: cpu # cpu, or paper for the published sizes and epochs
tasks: [] # narrow the suite, or name your own task
models: []
seed: 0

# Change anything in conf/ here, for example:
#   model: {forest: {estimator: {trees: 400}}}
#   task: {hapt: {filter: {cutoff_hz: 10}}}
model: {}
task: {}
