# Erkan (2018), tables 4.20 to 4.23.
task: copy
texts: [ANNE, BABA, HELLO]
conditions:
  layout: classic
  decoder: mec
  window_s: [5, 4, 3, 2]
forced: true
break_s: 30
settings:
  decoder: {harmonics: 5}
