# Erkan (2018), tables 4.18 and 4.19.
task: route
conditions:
  decoder: [cca, mec]
  window_s: [2, 1.5, 1, 0.9, 0.8, 0.7]
forced: true
break_s: 15
