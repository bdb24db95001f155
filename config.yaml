# The default settings of bci-online. To change some, write only those in a file of your own and give it with
# --config FILE. Flags override both. docs/glossary.md explains the terms.
# Times are in seconds, frequencies in Hz and signals in microvolts. null means "not set".

source:                 # where the EEG comes from
  name: null            # brainflow:BOARD, lsl, lsl:NAME, file:PATH or simulated
  port: null            # the board's serial port, such as COM3 or /dev/ttyUSB0
  brainflow: {}         # BrainFlow's other input parameters, such as mac_address or ip_address
  commands: []          # configuration commands for a BrainFlow board, sent in order each time it connects
  names: null           # the 10-20 name of every channel, in order, if the board has none or is wired differently
  rate_hz: null         # the true sampling rate, if the source states none or a wrong one
  unit: null            # uV, mV, V or nV, for a stream or a file that does not state it
  keep: null            # columns of a file to read as EEG, although `info` lists them as left out
  stream: null          # which stream of an XDF file, or array of a .mat or .npz file, to read; null takes the largest
  mains_hz: null        # the frequency of your power supply, 50 or 60; null finds it from the hum in the signal
  connect_s: 5          # how long to wait for a stream to appear
  stall_s: 1            # if no EEG arrives for this long, the robot stops and you are told
  buffer_s: 30          # how far the computer may fall behind the headset before EEG is lost

channels:
  decode: null          # decode exactly these channels; null takes those of `posterior` that the headset has
  posterior: [O1, Oz, O2, POz, PO1, PO2, PO3, PO4, PO5, PO6, PO7, PO8, PO9, PO10, Pz, P3, P4, P7, P8]
  frontal: [Fp1, Fp2, Fpz, AF3, AF4, AF7, AF8, AFz, F7, F8, F3, F4, Fz]   # watched for blinks, the best first

decoder:                # works out which box is being looked at
  name: adaptive        # adaptive, or one of the textbook methods mec, cca and fbcca
  caution: 0.5          # from 0 to 1; a higher value selects more slowly and makes fewer mistakes
  window_s: null        # decide in fixed rounds of this length (paced); null selects as soon as it is sure
  shift_s: 0.5          # time to move the gaze after a selection; the EEG of this time is not used
  learn: true           # keep learning from selections that are not undone
  # The rest is for the textbook decoders.
  band_hz: [4, 45]      # the frequencies that the filter lets through
  harmonics: 3          # how many multiples of each box's frequency to look for, counting the frequency itself
  sliding_s: 2          # how much of the latest EEG is scored, when window_s is null
  dwell_s: 1            # how long one target must stay above the threshold to be selected
  threshold: null       # the score that a target needs; null takes the decoder's own, adjusted by `caution`
  mec_power: snr        # snr divides the power by the noise, in every spatial filter; plain follows Erkan's thesis

blinks:                 # a gesture is two to four blinks in a row
  threshold_uv: null    # a blink's least height; null adapts to the person (Erkan's thesis: 130, with min_gap_s 0.3)
  min_gap_s: 0.15       # peaks closer than this are one blink
  max_gap_s: 0.7        # blinks further apart than this are not one gesture; `calibrate` fits it
  gesture_uv: null      # the blinks of a gesture must be at least this tall; `calibrate` fits it
  polarity: null        # whether blinks point up or down in the signal; null finds out

switch:                 # switching the system on and off
  mode: blink           # blink, gaze, key (the space bar, which works in the first two as well), or none (always on)
  confirm: true         # a look must confirm a double blink; with false, the blinks alone switch, as in Erkan's thesis
  start_hz: null        # the start box's first frequency, which must be a target under 15 Hz; null picks one
  call_s: 10            # after a double blink, how long you have to look at the start box
  leave_s: 10           # after a double blink, the system switches off if you select nothing for this long
  idle_s: 120           # it switches off by itself after this long without a selection; at least 20, or null for never
  offer_gap_s: 180      # a start box that offers itself unanswered comes less and less often, but at least this often
  patience: 3           # after the start box is ignored this many times in a row, it takes two double blinks to show it
  gestures: {2: switch} # what each number of blinks (2 to 4) does: switch, delete, undo, stop or call

speller:
  targets_hz: [5.4545, 6.6667, 7.5, 8.5714, 10, 12]   # the six boxes' frequencies: 60 Hz over 11, 9, 8, 7, 6 and 5
  layout: classic       # classic, predictive or keyboard
  language: tr          # the language that you write: tr or en
  look_away_s: 10       # an opened box closes again if you select nothing for this long
  reading_s: 0.5        # after the page changes, looks do not count for this long; `calibrate` fits it
  look_s: 1.5           # a shorter look at a box selects nothing; `calibrate` fits it
  hold_s: 5             # to select the same box again, look away and back, or keep looking for this long
  key_order: alphabetical   # the order of the keyboard layout's letters: alphabetical, q or f
  key_reading_s: 0.5    # replaces reading_s in the keyboard layout
  key_look_s: 0.75      # replaces look_s in the keyboard layout
  case: upper           # upper writes in capitals; sentence capitalises only the start of a sentence
  model: builtin        # the language model behind the suggestions; docs/extending.md shows how to add one
  hide_obscene: true    # false suggests obscene words too; they can always be spelt out
  boxes: null           # your own symbols for each box; null takes the language's alphabet
  phrases: null         # up to 36 quick phrases of your own, which are spoken and written
  care: {}              # changes to the care board: a topic's phrases, a new topic, or [] to remove one
  speak: true           # false turns the voice off; a call still rings
  speak_sentences: false    # speak each sentence as soon as it ends
  voice: null           # the name of a system or espeak-ng voice, such as Yelda or tr+f3; null takes the language's
  voice_rate: 1.0       # from 0.5 to 2.5 times the usual speed
  voice_command: null   # your own program, as a list of words, that speaks the text on its standard input
  call_command: null    # a program, as a list of words, to run while a call rings: for a bell or a phone
  call_when_lost: false # call when there has been no usable EEG for half a minute
  type_keys: false      # also type into the application that has the focus; needs the extra `typing`

robot:
  targets_hz: [6.6667, 7.5, 8.5714, 10]   # the arrows' frequencies: forward, right, back, left
  name: arena           # arena (simulated), ev3:PORT, ev3:usb or ev3dev:HOST
  left_motor: B         # the brick's port for each wheel, A to D
  right_motor: C
  left_reversed: false  # true if that wheel turns backward when it should turn forward
  right_reversed: false
  speed_pct: 30         # 100 is 1000 degrees a second at the wheel
  step_cm: 20           # how far one selection drives forward or back
  turn_deg: 90          # how far one selection turns left or right
  wheel_cm: 5.6         # the diameter of a wheel
  track_cm: 12          # the distance between the wheels
  sensor: null          # touch or ultrasonic; a sensor that faces ahead and blocks forward moves at an obstacle
  sensor_port: 4
  clearance_cm: 25      # how near to an obstacle the ultrasonic sensor lets the robot come

screen:
  backend: auto         # the library that draws the window: pygame, psychopy, or auto (PsychoPy if it is installed)
  fullscreen: false     # true gives the steadiest timing; calibrate in the mode that you will use
  monitor: 0            # which monitor to use, counted from 0
  size: null            # the window's size in pixels, such as [1366, 768]; null takes most of the monitor
  waveform: sine        # sine fades between dark and bright; square jumps
  depth: 1.0            # 1 flickers from black to white; 0.6 is gentler, but gives a weaker response
  language: en          # the language of the screen, the home window and the terminal: en or tr

recording:
  enabled: true         # record every live run
  folder: null          # where recordings go; null is `recordings` in your data folder
