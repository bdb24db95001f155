name: every key
task: copy
texts: {tr: [SU VER], en: [WATER]}
conditions:
  - {layout: [classic, keyboard], decoder: mec, window_s: [3, 2]}
forced: true
minutes: 2
give_up: 3
repeats: 2
break_s: 10
order: fixed
settings: {decoder: {harmonics: 5}}
