\ Takes Gforth's fft.fs there and back.
include fft.fs

: main ( -- )  1024 points  1024 0 do  i s>f 0e i values z!  loop  hamming fft rfft normalize ;
