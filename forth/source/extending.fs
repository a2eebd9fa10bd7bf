\ What a word set needs in order to join the system.

\ A program sees only the words that are named here. See public.fs.
128 constant public-flag

: flag-names ( flags "names" -- )
   >r begin parse-name dup while
      find-name  dup 0= if -13 throw then  >flags  dup c@ r@ or  swap c!
   repeat 2drop r> drop ;

: public ( "names" -- )  public-flag flag-names ;

\ A word of common practice is public too, but gives way to a program's own word
\ of that name anywhere in the search order.
64 constant common-flag
: common ( "names" -- )  public-flag common-flag or flag-names ;

\ A hook is a list of a link and an xt. They run in the order in which they joined.
: hook  ( xt list -- )  begin dup @ while @ repeat  align here swap !  0 , , ;
: run-hooks ( list -- )  begin @ ?dup while  dup >r cell+ @execute r>  repeat ;

variable starting     \ once memory is laid out: the time to CARVE
variable recovering   \ after an error, and at the start
