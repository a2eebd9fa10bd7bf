\ Builds and prints lists with the classes of Gforth's oofsampl.fs.
include oof.fs
include oofsampl.fs

: numbers ( n -- list )  nil swap 0 do  i int new swap cons  loop ;
: main ( -- )  100 0 do  20 numbers  dup print  dup cdr car print  ddrop  loop ;
