\ The Facility word set, and what else a program can learn of its surroundings.

include clock.fs
include terminal.fs
include process.fs
include streams.fs

environment-wordlist current !
provided facility facility-ext
forth-wordlist current !
