\ Walks at random through the levels of Gforth's sokoban.fs.
include sokoban.fs
include random.fs

create directions  ' soko-left , ' soko-right , ' soko-up , ' soko-down ,
: wander ( -- )  100 0 do  4 random cells directions + @ execute  loop ;
: main ( -- )  1 seed !  40 1 do  i level drop  wander .maze  loop ;
