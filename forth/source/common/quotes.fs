\ Gforth's string literals: they last when interpreted, and take octal escapes.

2variable string-room   \ as for 2@
:noname ( -- )  'memory @ 8 rshift dup carve swap string-room 2! ; starting hook

\ Once the room is full, strings take turns in the transient buffers.
: lasting ( addr u -- addr' u )
   dup string-room @ u< 0= if transient exit then
   string-room 2@ drop swap  string-room 2@ 2 pick 1+ /string string-room 2!  2dup 2>r move 2r> ;

: lasting-literal ( addr u -- | addr' u )  state @ if postpone sliteral else lasting then ;

: octal-next? ( -- flag )  parse-area tuck u> if c@ >digit 8 u< else drop false then ;
: octal-escape ( -- )  0  3 0 do  octal-next? if 8 * next-char >digit + then  loop >escaped ;

: parse\" ( "text" -- addr u )
   #escaped off
   begin  next-char  dup [char] " <> over 0>= and  while
      dup [char] \ <> if >escaped else  drop octal-next? if octal-escape else next-char escape then  then
   repeat drop  escaped #escaped @ ;

: s"  ( "text" -- | addr u )  parse" lasting-literal ; dual
: s\" ( "text" -- | addr u )  parse\" lasting-literal ; dual
: .\" ( "text" -- )  parse\" state @ if postpone sliteral postpone type else type then ; dual
common .\"
