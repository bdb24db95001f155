# Erkan (2018), tables 4.14 to 4.17: 56 trials of each target, here in four parts.
task: cued
trials: 14
trial_s: 5
repeats: 4
break_s: 60
conditions:   # nothing is decoded during the run; `results` scores the trials in these ways
  decoder: [cca, mec]
  window_s: [2, 1.5, 1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1]
