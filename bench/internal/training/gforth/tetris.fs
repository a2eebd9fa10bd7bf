\ Plays Gforth's tt.fs at random.
include tt.fs
also tetris

: steer ( -- )  0 3 random 1- move-brick drop  2 random rotate-brick drop ;
: main ( -- )
   1 seed !  empty-pit refresh
   8 0 do
      new-brick  -1 3 insert-brick 0= if leave then
      begin  steer  1 0 move-brick 0= until  remove-lines update-score
   loop ;
